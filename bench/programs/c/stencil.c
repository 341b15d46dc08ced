#include "timed.h"

int size = 400;
static double *from, *to;

static void set_up(void) {
  from = calloc(size * size, sizeof *from);
  to = calloc(size * size, sizeof *to);
  for (int at = 0; at < size * size; at++) from[at] = noise() >> 24;
}

static double kernel(void) {
  const int n = size;
  for (int sweep = 0; sweep < 100; sweep++) {
    double *a = from, *b = to;
    for (int i = 1; i < n - 1; i++)
      for (int j = 1; j < n - 1; j++)
        b[i * n + j] = 0.2 * (a[i * n + j] + a[(i - 1) * n + j] + a[(i + 1) * n + j] + a[i * n + j - 1] + a[i * n + j + 1]);
    from = b, to = a;
  }
  return from[n * n / 2 + n / 2];
}
