/* A program gives set_up and kernel. This runs the kernel once to touch its data, and then times it. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#ifdef __FLOE__
#include <floe.h>
#else
#define floe_start_measuring()
#define floe_stop_measuring()
#endif

static void set_up(void);
static double kernel(void);

static double now_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static uint32_t noise(void) {
  static uint32_t state = 1;
  state ^= state << 13;
  state ^= state >> 17;
  return state ^= state << 5;
}

int main(void) {
  double (*volatile run)(void) = kernel;
  set_up();
  double checksum = run();
  floe_start_measuring();
  double began = now_ms();
  for (int round = 0; round < 10; round++) checksum += run();
  double ms = now_ms() - began;
  floe_stop_measuring();
  printf("%.10g %.3f\n", checksum, ms);
}
