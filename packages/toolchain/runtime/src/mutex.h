#pragma once
#include "thread.h"

struct mutex {
  /* The holder's mark, or 0. It comes first, where the diagnosis of a deadlock looks for it. */
  atomic_uint holder;
  unsigned type : 8, extra_depth : 24;
  struct queue queue;
};

static inline int mutex_attempt(void *mutex) {
  unsigned nobody = 0;
  return atomic_compare_exchange_strong(&((struct mutex *)mutex)->holder, &nobody, own_mark);
}

static inline int mutex_acquire(struct mutex *mutex, struct wait wait, enum floe_tally tally) {
  int error = mutex_attempt(mutex) ? 0 : queue_until(&mutex->queue, mutex_attempt, mutex, wait);
  if (!error) kernel_catch_up(mutex->queue.stamp, tally);
  return error;
}

static inline void mutex_release(struct mutex *mutex) {
  queue_stamp(&mutex->queue);
  atomic_store(&mutex->holder, 0);
  queue_wake_one(&mutex->queue);
}

/* For the runtime's own locks, which the result does not count. */
static void lock(struct mutex *mutex) { mutex_acquire(mutex, (struct wait){WAIT_MUTEX, mutex}, TALLY_NOTHING); }
static void unlock(struct mutex *mutex) { mutex_release(mutex); }
