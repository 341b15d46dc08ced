/* A merge sort, as on Linux, so that equal elements come out in the same order. */
#include <stdlib.h>
#include <string.h>
#include "kernel.h"

/* A loop, since each memcpy is a call to the processor. */
static inline void move_element(char *to, const char *from, size_t size) {
  size_t at = 0;
  for (; at + sizeof(int) <= size; at += sizeof(int)) *(int *)(to + at) = *(const int *)(from + at);
  for (; at < size; at++) to[at] = from[at];
}

static void merge_sort(char *base, size_t count, size_t size, int (*compare)(const void *, const void *), char *spare) {
  if (count < 2) return;
  char *middle = base + count / 2 * size, *end = base + count * size;
  merge_sort(base, count / 2, size, compare, spare);
  merge_sort(middle, count - count / 2, size, compare, spare);
  char *left = base, *right = middle, *out = spare;
  for (; left < middle; out += size) {
    char **next = right == end || compare(left, right) <= 0 ? &left : &right;
    move_element(out, *next, size);
    *next += size;
  }
  for (size_t at = 0; at < out - spare; at += size) move_element(base + at, spare + at, size);
}

REPLACEABLE void qsort(void *base, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  static const char reason[] = "there is no memory for qsort()";
  char *spare = malloc(count * size);
  if (!spare) kernel_fail(reason, sizeof reason - 1);
  merge_sort(base, count, size, compare, spare);
  free(spare);
}
