#include "timed.h"

#define KEYS (1 << 20)
static uint32_t keys[2][KEYS];

static void set_up(void) {}

static double kernel(void) {
  for (int at = 0; at < KEYS; at++) keys[0][at] = noise();
  for (int pass = 0; pass < 4; pass++) {
    uint32_t *from = keys[pass % 2], *to = keys[1 - pass % 2], places[257] = {0};
    for (int at = 0; at < KEYS; at++) places[1 + (from[at] >> 8 * pass & 255)]++;
    for (int digit = 0; digit < 256; digit++) places[digit + 1] += places[digit];
    for (int at = 0; at < KEYS; at++) to[places[from[at] >> 8 * pass & 255]++] = from[at];
  }
  return keys[0][KEYS / 3];
}
