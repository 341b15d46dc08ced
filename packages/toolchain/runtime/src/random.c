/* The sequences that Linux's C library gives, so that a program prints what its native build does. */
#include <stdlib.h>
#include "mutex.h"

/* An additive generator: each word is the sum of those 31 and 3 before it. */
#define LAG 31
#define SHORT_LAG 3
#define WARM_UP (10 * LAG)

static struct {
  struct mutex lock;
  int seeded;
  unsigned oldest;
  uint32_t words[LAG];
} generator;

static uint32_t next_word(void) {
  unsigned at = generator.oldest;
  generator.oldest = (at + 1) % LAG;
  return generator.words[at] += generator.words[(at + LAG - SHORT_LAG) % LAG];
}

static void seed_with(unsigned seed) {
  int64_t word = (int32_t)(seed ? seed : 1);
  for (int at = 0; at < LAG; at++) {
    generator.words[at] = word;
    word = word * 16807 % INT32_MAX;
    if (word < 0) word += INT32_MAX;
  }
  generator.oldest = SHORT_LAG;
  generator.seeded = 1;
  for (int at = 0; at < WARM_UP; at++) next_word();
}

static void reseed(unsigned seed) {
  lock(&generator.lock);
  seed_with(seed);
  unlock(&generator.lock);
}

static long draw(void) {
  lock(&generator.lock);
  if (!generator.seeded) seed_with(1);
  long value = next_word() >> 1;
  unlock(&generator.lock);
  return value;
}

REPLACEABLE void srandom(unsigned seed) { reseed(seed); }
REPLACEABLE void srand(unsigned seed) { reseed(seed); }
REPLACEABLE long random(void) { return draw(); }
REPLACEABLE int rand(void) { return draw(); }

/* Three steps of a linear congruential generator give 11, 10 and 10 bits. */
REPLACEABLE int rand_r(unsigned *state) {
  int value = 0;
  for (int step = 0; step < 3; step++) {
    *state = *state * 1103515245 + 12345;
    value = value << 10 ^ (*state >> 16) % (step == 0 ? 2048 : 1024);
  }
  return value;
}
