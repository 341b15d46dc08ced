/* What programs written for gcc on 64-bit Linux take for granted. */
#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/times.h>

int usleep(unsigned);

static double large[2048][2048];
static pthread_mutex_t mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static pthread_cond_t never = PTHREAD_COND_INITIALIZER;

/* Names that the C library has too. */
int poll;
void link(int a, int b) { poll = a + b; }

void *read(void *barrier) {
  if (pthread_barrier_wait(barrier) != PTHREAD_BARRIER_SERIAL_THREAD) return NULL;
  pthread_barrier_destroy(barrier);
  for (uint at = 0; at < sizeof(pthread_barrier_t) / 4; at++) ((volatile uint *)barrier)[at] = 0x70000000;
  return NULL;
}

static void *time_out(void *ms) {
  struct timespec deadline;
  clock_gettime(CLOCK_REALTIME, &deadline);
  deadline.tv_sec += (deadline.tv_nsec + (long)ms * 1000000) / 1000000000;
  deadline.tv_nsec = (deadline.tv_nsec + (long)ms * 1000000) % 1000000000;
  pthread_mutex_lock(&mutex);
  long error = pthread_cond_timedwait(&never, &mutex, &deadline);
  pthread_mutex_unlock(&mutex);
  return (void *)error;
}

static int by_parity(const void *a, const void *b) { return *(int *)a % 2 - *(int *)b % 2; }

int main(void) {
  struct timeval then = {12, 345678};
  uint64_t items = 5000000000;
  printf("%ld.%06ld, %lu items, %llu bytes, %d\n", then.tv_sec, then.tv_usec, items, sizeof large, 4);

  int number, order[] = {0, 1, 2, 3, 4, 5, 6, 7};
  FILE *nothing = fopen("/dev/null", "r");
  link(fscanf(nothing, "%d", &number), pthread_self() % 1);
  qsort(order, 8, sizeof *order, by_parity);
  large[2047][poll + 2048] = order[5];
  printf("%d %d %d %g\n", poll, order[1], order[4], ((volatile double *)large[2047])[2047]);

  pthread_t threads[4];
  pthread_barrier_t barrier;
  pthread_barrier_init(&barrier, NULL, 4);
  for (int id = 0; id < 4; id++) pthread_create(&threads[id], NULL, read, &barrier);
  for (int id = 0; id < 4; id++) pthread_join(threads[id], NULL);

  void *slow, *quick;
  pthread_create(&threads[0], NULL, time_out, (void *)200);
  usleep(20000);
  pthread_create(&threads[1], NULL, time_out, (void *)10);
  pthread_join(threads[0], &slow);
  pthread_join(threads[1], &quick);
  pthread_create(&threads[0], NULL, time_out, (void *)900);
  pthread_detach(threads[0]);
  printf("%d %d %d\n", slow == (void *)ETIMEDOUT, quick == slow, pthread_join(threads[0], NULL) == EINVAL);

  struct tms used;
  times(&used);
  printf("%ld a second, %d\n", (long)CLOCKS_PER_SEC, used.tms_utime * 10000 <= clock() + 10000);
}
