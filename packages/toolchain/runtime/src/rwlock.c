/* Read-write locks. Readers go first, as under Linux, so a thread may hold several read locks. */
#include <pthread.h>
#include "queue.h"

#define WRITER -1

struct rwlock {
  /* How many readers hold it, or WRITER. */
  atomic_int holders;
  struct queue queue;
};

_Static_assert(sizeof(struct rwlock) <= sizeof(pthread_rwlock_t), "");

static int attempt_read(void *object) {
  struct rwlock *rwlock = object;
  for (int readers = 0; readers != WRITER;)
    if (atomic_compare_exchange_weak(&rwlock->holders, &readers, readers + 1)) return 1;
  return 0;
}

static int attempt_write(void *rwlock) {
  int nobody = 0;
  return atomic_compare_exchange_strong(&((struct rwlock *)rwlock)->holders, &nobody, WRITER);
}

static int rwlock_taken(struct rwlock *rwlock, int error) {
  if (!error) kernel_catch_up(rwlock->queue.stamp, TALLY_LOCK);
  return error;
}

static int rwlock_wait(void *object, int (*attempt)(void *), const struct timespec *deadline) {
  struct rwlock *rwlock = object;
  return rwlock_taken(rwlock, queue_until(&rwlock->queue, attempt, rwlock, (struct wait){WAIT_RWLOCK, rwlock, deadline}));
}

int pthread_rwlock_init(pthread_rwlock_t *rwlock, const pthread_rwlockattr_t *attributes) {
  *(struct rwlock *)rwlock = (struct rwlock){0};
  return 0;
}

int pthread_rwlock_destroy(pthread_rwlock_t *rwlock) { return 0; }
int pthread_rwlock_rdlock(pthread_rwlock_t *rwlock) { return rwlock_wait(rwlock, attempt_read, NULL); }
int pthread_rwlock_wrlock(pthread_rwlock_t *rwlock) { return rwlock_wait(rwlock, attempt_write, NULL); }

int pthread_rwlock_timedrdlock(pthread_rwlock_t *rwlock, const struct timespec *deadline) {
  return rwlock_wait(rwlock, attempt_read, deadline);
}

int pthread_rwlock_timedwrlock(pthread_rwlock_t *rwlock, const struct timespec *deadline) {
  return rwlock_wait(rwlock, attempt_write, deadline);
}

int pthread_rwlock_tryrdlock(pthread_rwlock_t *rwlock) {
  return rwlock_taken((void *)rwlock, attempt_read(rwlock) ? 0 : EBUSY);
}

int pthread_rwlock_trywrlock(pthread_rwlock_t *rwlock) {
  return rwlock_taken((void *)rwlock, attempt_write(rwlock) ? 0 : EBUSY);
}

int pthread_rwlock_unlock(pthread_rwlock_t *opaque) {
  struct rwlock *rwlock = (void *)opaque;
  queue_stamp(&rwlock->queue);
  int step = rwlock->holders == WRITER ? WRITER : 1;
  if (atomic_fetch_sub(&rwlock->holders, step) == step) queue_wake_all(&rwlock->queue);
  return 0;
}
