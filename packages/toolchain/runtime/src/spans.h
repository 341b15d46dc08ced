/* Runs of whole blocks, which all threads take from one list. */
#pragma once
#include "mutex.h"

struct span {
  struct span *next;
  size_t bytes;
};

/* In address order, so that neighbours can be joined. */
static struct span *free_spans;
static struct mutex spans_lock;

/* `bytes` is a multiple of the block size. An untouched span reads as zeros. */
static void *take_span(size_t bytes, int *untouched) {
  *untouched = 1;
  if (!*(struct span *volatile *)&free_spans) return kernel_grow(bytes);
  lock(&spans_lock);
  struct span **link = &free_spans, *span;
  while ((span = *link) && span->bytes < bytes) link = &span->next;
  if (span && span->bytes == bytes) *link = span->next;
  else if (span) span = (void *)((char *)span + (span->bytes -= bytes));
  unlock(&spans_lock);
  *untouched = !span;
  return span ? span : kernel_grow(bytes);
}

static void join_next(struct span *span) {
  if ((char *)span + span->bytes == (char *)span->next)
    *span = (struct span){span->next->next, span->bytes + span->next->bytes};
}

static void give_span(void *address, size_t bytes) {
  struct span *span = address, *before = NULL, **link = &free_spans;
  lock(&spans_lock);
  for (; *link && *link < span; link = &before->next) before = *link;
  *span = (struct span){*link, bytes};
  *link = span;
  join_next(span);
  if (before) join_next(before);
  unlock(&spans_lock);
}
