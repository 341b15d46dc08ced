/* Spin locks and once controls, which are a single word. A waiter sleeps all the same. */
#include <pthread.h>
#include "queue.h"

enum { FREE, HELD, AWAITED, DONE };

static int claim(atomic_int *word) {
  int seen = FREE;
  return atomic_compare_exchange_strong(word, &seen, HELD);
}

static void await_release(atomic_int *word, enum floe_wait kind) {
  int seen = HELD;
  atomic_compare_exchange_strong(word, &seen, AWAITED);
  sleep_while(word, AWAITED, kind);
}

static void release_as(atomic_int *word, int value) {
  if (atomic_exchange(word, value) == AWAITED) kernel_ring(key_of(word));
}

int pthread_spin_init(pthread_spinlock_t *word, int between_processes) { return *word = FREE; }
int pthread_spin_destroy(pthread_spinlock_t *word) { return 0; }

int pthread_spin_trylock(pthread_spinlock_t *word) {
  if (!claim((atomic_int *)word)) return EBUSY;
  kernel_catch_up(0, TALLY_LOCK);
  return 0;
}

int pthread_spin_lock(pthread_spinlock_t *word) {
  while (pthread_spin_trylock(word)) await_release((atomic_int *)word, WAIT_SPIN_LOCK);
  return 0;
}

int pthread_spin_unlock(pthread_spinlock_t *word) {
  release_as((atomic_int *)word, FREE);
  return 0;
}

int pthread_once(pthread_once_t *control, void (*routine)(void)) {
  atomic_int *word = (atomic_int *)control;
  while (atomic_load(word) != DONE) {
    if (claim(word)) {
      kernel_call(routine, NULL, NULL, NULL);
      release_as(word, DONE);
    } else {
      await_release(word, WAIT_ONCE);
    }
  }
  return 0;
}
