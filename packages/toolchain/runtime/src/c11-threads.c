/* <threads.h>, in terms of POSIX threads. */
#include <sched.h>
#include <threads.h>
#include "thread.h"

static int outcome(int error) {
  return !error ? thrd_success : error == EBUSY ? thrd_busy : error == ETIMEDOUT ? thrd_timedout : thrd_error;
}

REPLACEABLE int thrd_create(thrd_t *thread, thrd_start_t routine, void *argument) {
  return outcome(pthread_create(thread, NULL, (void *)routine, argument));
}

REPLACEABLE int thrd_join(thrd_t thread, int *result) { return outcome(pthread_join(thread, (void **)result)); }
REPLACEABLE int thrd_detach(thrd_t thread) { return outcome(pthread_detach(thread)); }
REPLACEABLE void thrd_exit(int result) { pthread_exit((void *)result); }
REPLACEABLE thrd_t thrd_current(void) { return self; }
REPLACEABLE void thrd_yield(void) { sched_yield(); }
REPLACEABLE int thrd_sleep(const struct timespec *length, struct timespec *left) { return nanosleep(length, left) ? -2 : 0; }
REPLACEABLE void call_once(once_flag *flag, void (*routine)(void)) { pthread_once(flag, routine); }

REPLACEABLE int mtx_init(mtx_t *mutex, int type) {
  pthread_mutexattr_t attributes = {0};
  if (type & mtx_recursive) pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
  return outcome(pthread_mutex_init((void *)mutex, &attributes));
}

REPLACEABLE void mtx_destroy(mtx_t *mutex) { pthread_mutex_destroy((void *)mutex); }
REPLACEABLE int mtx_lock(mtx_t *mutex) { return outcome(pthread_mutex_lock((void *)mutex)); }
REPLACEABLE int mtx_trylock(mtx_t *mutex) { return outcome(pthread_mutex_trylock((void *)mutex)); }
REPLACEABLE int mtx_unlock(mtx_t *mutex) { return outcome(pthread_mutex_unlock((void *)mutex)); }
REPLACEABLE int mtx_timedlock(mtx_t *mutex, const struct timespec *deadline) {
  return outcome(pthread_mutex_timedlock((void *)mutex, deadline));
}

REPLACEABLE int cnd_init(cnd_t *condition) { return outcome(pthread_cond_init((void *)condition, NULL)); }
REPLACEABLE void cnd_destroy(cnd_t *condition) { pthread_cond_destroy((void *)condition); }
REPLACEABLE int cnd_signal(cnd_t *condition) { return outcome(pthread_cond_signal((void *)condition)); }
REPLACEABLE int cnd_broadcast(cnd_t *condition) { return outcome(pthread_cond_broadcast((void *)condition)); }
REPLACEABLE int cnd_wait(cnd_t *condition, mtx_t *mutex) { return cnd_timedwait(condition, mutex, NULL); }
REPLACEABLE int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *deadline) {
  return outcome(pthread_cond_timedwait((void *)condition, (void *)mutex, deadline));
}

REPLACEABLE int tss_create(tss_t *key, tss_dtor_t destructor) { return outcome(pthread_key_create(key, destructor)); }
REPLACEABLE void tss_delete(tss_t key) { pthread_key_delete(key); }
REPLACEABLE int tss_set(tss_t key, void *value) { return outcome(pthread_setspecific(key, value)); }
REPLACEABLE void *tss_get(tss_t key) { return pthread_getspecific(key); }
