#include "timed.h"

int size = 250;
static double *a, *b, *c;

static void set_up(void) {
  a = malloc(size * size * sizeof *a);
  b = malloc(size * size * sizeof *b);
  c = malloc(size * size * sizeof *c);
  for (int at = 0; at < size * size; at++) a[at] = noise() >> 28, b[at] = noise() >> 28;
}

static double kernel(void) {
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++) {
      double sum = 0;
      for (int k = 0; k < size; k++) sum += a[i * size + k] * b[k * size + j];
      c[i * size + j] = sum;
    }
  return c[size * size / 2];
}
