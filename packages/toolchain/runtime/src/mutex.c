/* Mutexes and condition variables. */
#include "mutex.h"

struct condition {
  struct queue queue;
  clockid_t clock;
  atomic_uint inside, signals;
};

_Static_assert(sizeof(struct mutex) <= sizeof(pthread_mutex_t), "");
_Static_assert(sizeof(struct condition) <= sizeof(pthread_cond_t), "");

static inline int holds_checked(struct mutex *mutex) {
  return mutex->type != PTHREAD_MUTEX_NORMAL && mutex->holder == own_mark;
}

static int lock_again(struct mutex *mutex, int refusal) {
  if (mutex->type != PTHREAD_MUTEX_RECURSIVE) return refusal;
  mutex->extra_depth++;
  return 0;
}

int pthread_mutex_init(pthread_mutex_t *opaque, const pthread_mutexattr_t *attributes) {
  int type = PTHREAD_MUTEX_NORMAL;
  if (attributes) pthread_mutexattr_gettype(attributes, &type);
  *(struct mutex *)opaque = (struct mutex){.type = type};
  return 0;
}

int pthread_mutex_destroy(pthread_mutex_t *opaque) { return ((struct mutex *)opaque)->holder ? EBUSY : 0; }

int pthread_mutex_timedlock(pthread_mutex_t *opaque, const struct timespec *deadline) {
  struct mutex *mutex = (void *)opaque;
  /* Asking for ownership first spares a contended mutex a read miss before the write miss. */
  if (mutex_attempt(mutex)) {
    kernel_catch_up(mutex->queue.stamp, TALLY_LOCK);
    return 0;
  }
  if (holds_checked(mutex)) return lock_again(mutex, EDEADLK);
  return mutex_acquire(mutex, (struct wait){WAIT_MUTEX, mutex, deadline}, TALLY_LOCK);
}

int pthread_mutex_lock(pthread_mutex_t *mutex) { return pthread_mutex_timedlock(mutex, NULL); }

int pthread_mutex_trylock(pthread_mutex_t *opaque) {
  struct mutex *mutex = (void *)opaque;
  if (!mutex_attempt(mutex)) return holds_checked(mutex) ? lock_again(mutex, EBUSY) : EBUSY;
  kernel_catch_up(mutex->queue.stamp, TALLY_LOCK);
  return 0;
}

int pthread_mutex_unlock(pthread_mutex_t *opaque) {
  struct mutex *mutex = (void *)opaque;
  if (mutex->type != PTHREAD_MUTEX_NORMAL && mutex->holder != own_mark) return EPERM;
  if (mutex->extra_depth > 0) mutex->extra_depth--;
  else mutex_release(mutex);
  return 0;
}

int pthread_cond_init(pthread_cond_t *opaque, const pthread_condattr_t *attributes) {
  struct condition *condition = (void *)opaque;
  *condition = (struct condition){0};
  if (attributes) pthread_condattr_getclock(attributes, &condition->clock);
  return 0;
}

int pthread_cond_destroy(pthread_cond_t *opaque) {
  struct condition *condition = (void *)opaque;
  if (waiters(condition->queue.tickets) > 0) return EBUSY;
  await_departures(&condition->inside);
  return 0;
}

/* A waiter that is woken with no signal made way for one that timed out, and queues again. */
static int await_signal(struct condition *condition, unsigned signals, uint16_t ticket, struct wait wait) {
  for (;;) {
    int error = queue_sleep(&condition->queue, ticket, wait);
    if (error || condition->signals != signals) return error;
    ticket = queue_join(&condition->queue);
    if (condition->signals != signals) queue_leave(&condition->queue, ticket);
  }
}

int pthread_cond_timedwait(pthread_cond_t *opaque, pthread_mutex_t *mutex, const struct timespec *deadline) {
  struct condition *condition = (void *)opaque;
  if (((struct mutex *)mutex)->type != PTHREAD_MUTEX_NORMAL && !holds_checked((void *)mutex)) return EPERM;
  condition->inside++;
  unsigned signals = condition->signals;
  uint16_t ticket = queue_join(&condition->queue);
  struct wait wait = {WAIT_CONDITION, condition, deadline, condition->clock};
  pthread_mutex_unlock(mutex);
  int error = await_signal(condition, signals, ticket, wait);
  condition->inside--;
  pthread_mutex_lock(mutex);
  return error;
}

int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex) {
  return pthread_cond_timedwait(condition, mutex, NULL);
}

static int signal_up_to(struct condition *condition, unsigned most) {
  if (condition->inside == 0) return 0;
  condition->signals++;
  queue_wake(&condition->queue, most);
  return 0;
}

int pthread_cond_signal(pthread_cond_t *condition) { return signal_up_to((void *)condition, 1); }
int pthread_cond_broadcast(pthread_cond_t *condition) { return signal_up_to((void *)condition, UINT16_MAX); }
