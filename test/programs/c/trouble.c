/* Goes wrong in the way that its argument names, in a thread of its own. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static pthread_mutex_t first = PTHREAD_MUTEX_INITIALIZER, second = PTHREAD_MUTEX_INITIALIZER;
static pthread_barrier_t both;
static volatile int zero, sink;
static int *volatile pointer;

__attribute__((noinline)) static void poke(int *at) { *at = 1; }

__attribute__((noinline)) static int descend(int depth) {
  volatile char frame[1000];
  frame[depth % 1000] = 1;
  return zero ? 0 : descend(depth + 1) + frame[zero];
}

/* This one keeps nothing in memory, and so overflows the host's stack. */
__attribute__((noinline)) static void recurse(void) {
  if (!zero) recurse();
  sink++;
}

__attribute__((noinline)) static void spill(int bytes) {
  volatile char array[bytes + zero];
  array[zero] = 1;
}

int unguarded;

static void *culprit(void *argument) {
  const char *how = argument;
#define IF(name) if (strcmp(how, name) == 0)
  IF("null") poke(pointer);
  IF("wild") poke(pointer + 0x30000000);
  IF("frames") descend(0);
  IF("calls") recurse();
  IF("divide") sink = sink / zero;
  IF("trap") __builtin_trap();
  IF("abort") abort();
  IF("assert") assert(zero == 1);
  IF("exit") exit(7);
  IF("free") pointer = malloc(4), free(pointer), free(pointer);
  IF("fill") memset(pointer = malloc(1 << 20), 1, 1 << 20);
  IF("array") spill(9 << 20);
  IF("spin") while (!unguarded) continue;
  IF("deadlock") {
    pthread_mutex_lock(&second);
    pthread_barrier_wait(&both);
    pthread_mutex_lock(&first);
  }
  return NULL;
}

int main(int argc, char **argv) {
  pthread_t thread;
  printf("before\n");
  pthread_barrier_init(&both, NULL, 2);
  pthread_mutex_lock(&first);
  pthread_create(&thread, NULL, culprit, argv[1]);
  if (strcmp(argv[1], "deadlock") == 0) pthread_barrier_wait(&both);
  pthread_join(thread, NULL);
  return 3;
}
