/* Each kind of synchronisation, with an outcome that does not depend on the order of events. */
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

#define THREADS 5
#define ROUNDS 12

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t turned = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_spinlock_t spin;
static pthread_barrier_t barrier;
static pthread_key_t key;
static sem_t gate, done;
static int turn, serial, torn, initialised, destroyed;
/* Far apart, so that a thread misses, and can be overtaken, in the middle of an update. */
static volatile struct {
  int value, padding[300];
} locked, spun, gated, left, right;

static void add_up(void *value) { __sync_fetch_and_add(&destroyed, (intptr_t)value); }

static void initialise(void) {
  usleep(1000);
  pthread_key_create(&key, add_up);
  initialised++;
}

static void *work(void *argument) {
  intptr_t id = (intptr_t)argument;
  pthread_once(&once, initialise);
  pthread_setspecific(key, (void *)(id + 1));
  for (int round = 0; round < ROUNDS; round++) {
    pthread_mutex_lock(&mutex);
    locked.value++;
    pthread_mutex_unlock(&mutex);
    pthread_spin_lock(&spin);
    spun.value++;
    pthread_spin_unlock(&spin);
    sem_wait(&gate);
    gated.value++;
    sem_post(&gate);
    if (round % 3 == id % 3) {
      pthread_rwlock_wrlock(&rwlock);
      left.value++, right.value++;
    } else {
      pthread_rwlock_rdlock(&rwlock);
      if (left.value != right.value) torn = 1;
    }
    pthread_rwlock_unlock(&rwlock);
    if (round % 4 == 0 && pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD) __sync_fetch_and_add(&serial, 1);
  }
  pthread_mutex_lock(&mutex);
  while (turn != id) pthread_cond_wait(&turned, &mutex);
  printf("turn %d has %d\n", turn++, (int)(intptr_t)pthread_getspecific(key));
  pthread_cond_broadcast(&turned);
  pthread_mutex_unlock(&mutex);
  pthread_cleanup_push(add_up, (void *)100);
  pthread_exit((void *)(id * id));
  pthread_cleanup_pop(0);
}

static struct timespec *soon(void) {
  static struct timespec deadline;
  clock_gettime(CLOCK_REALTIME, &deadline);
  deadline.tv_sec += (deadline.tv_nsec + 2000000) / 1000000000;
  deadline.tv_nsec = (deadline.tv_nsec + 2000000) % 1000000000;
  return &deadline;
}

static void check_refusals(void) {
  pthread_mutexattr_t kind;
  pthread_mutex_t checked, recursive;
  pthread_mutexattr_init(&kind);
  pthread_mutexattr_settype(&kind, PTHREAD_MUTEX_ERRORCHECK);
  pthread_mutex_init(&checked, &kind);
  pthread_mutexattr_settype(&kind, PTHREAD_MUTEX_RECURSIVE);
  pthread_mutex_init(&recursive, &kind);
  int right = pthread_mutex_unlock(&checked) == EPERM;
  right += pthread_mutex_lock(&checked) == 0;
  right += pthread_mutex_lock(&checked) == EDEADLK;
  right += pthread_mutex_trylock(&checked) == EBUSY;
  right += pthread_cond_timedwait(&turned, &checked, soon()) == ETIMEDOUT;
  right += pthread_mutex_lock(&recursive) + pthread_mutex_trylock(&recursive) == 0;
  right += pthread_mutex_unlock(&recursive) + pthread_mutex_unlock(&recursive) == 0;
  right += pthread_mutex_unlock(&recursive) == EPERM;
  right += sem_trywait(&done) == -1 && errno == EAGAIN;
  right += sem_timedwait(&done, soon()) == -1 && errno == ETIMEDOUT;
  printf("%d refusals are right\n", right);
}

/* Not the type that pthread_create asks for, as is common. */
static void report(void) { sem_post(&done); }
static int twice(void *value) { return 2 * *(int *)value; }

static void *outlive_main(void *main_thread) {
  pthread_join((pthread_t)main_thread, NULL);
  puts("main has ended");
  return NULL;
}

int main(void) {
  pthread_t threads[THREADS], other;
  pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
  pthread_barrier_init(&barrier, NULL, THREADS);
  sem_init(&gate, 0, 1);
  sem_init(&done, 0, 0);
  check_refusals();

  for (intptr_t id = 0; id < THREADS; id++) pthread_create(&threads[id], NULL, work, (void *)id);
  int squares = 0;
  for (int id = 0; id < THREADS; id++) {
    void *result;
    pthread_join(threads[id], &result);
    squares += (intptr_t)result;
  }
  printf("counts %d %d %d %d, torn %d\n", locked.value, spun.value, gated.value, left.value, torn);
  printf("once %d, serial %d, destroyed %d, squares %d\n", initialised, serial, destroyed, squares);

  pthread_attr_t detached;
  pthread_attr_init(&detached);
  pthread_attr_setdetachstate(&detached, PTHREAD_CREATE_DETACHED);
  for (int at = 0; at < 20; at++) pthread_create(&other, &detached, (void *(*)(void *))report, NULL);
  for (int at = 0; at < 20; at++) sem_wait(&done);

  thrd_t modern;
  thrd_create(&modern, twice, &squares);
  thrd_join(modern, &squares);
  printf("C11 %d\n", squares);

  pthread_create(&other, NULL, outlive_main, (void *)pthread_self());
  pthread_exit(NULL);
}
