/* Treiber's stack. The top is an index and a count of changes, so that a node can be used again. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>

#define THREADS 6
#define EACH 20

static struct {
  atomic_uint below;
  unsigned handled;
} nodes[1 + THREADS * EACH];
static _Atomic uint64_t top;
static atomic_int ready;

static int replace_top(uint64_t *seen, uint32_t node) {
  return atomic_compare_exchange_weak(&top, seen, ((*seen >> 32) + 1) << 32 | node);
}

static void push(uint32_t node) {
  uint64_t seen = top;
  do nodes[node].below = seen;
  while (!replace_top(&seen, node));
}

static uint32_t pop(void) {
  uint64_t seen = top;
  while ((uint32_t)seen && !replace_top(&seen, nodes[(uint32_t)seen].below)) continue;
  return seen;
}

static void *work(void *argument) {
  /* A bare spin, which ends only if threads that share a node take turns. */
  for (ready++; ready < THREADS;) continue;
  for (int at = 1; at <= EACH; at++) {
    push((intptr_t)argument * EACH + at);
    uint32_t node = pop();
    nodes[node].handled++;
    push(node);
  }
  return NULL;
}

int main(void) {
  pthread_t threads[THREADS];
  for (intptr_t id = 0; id < THREADS; id++) pthread_create(&threads[id], NULL, work, (void *)id);
  for (int id = 0; id < THREADS; id++) pthread_join(threads[id], NULL);
  unsigned count = 0, sum = 0, handled = 0;
  for (uint32_t node; (node = pop()); count++) sum += node, handled += nodes[node].handled;
  printf("%u nodes, sum %u, handled %u\n", count, sum, handled);
}
