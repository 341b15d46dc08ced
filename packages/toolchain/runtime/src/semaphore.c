#include <semaphore.h>
#include "queue.h"

struct semaphore {
  atomic_int count;
  struct queue queue;
};

_Static_assert(sizeof(struct semaphore) <= sizeof(sem_t), "");

static int attempt_down(void *object) {
  struct semaphore *semaphore = object;
  for (int count = 1; count > 0;)
    if (atomic_compare_exchange_weak(&semaphore->count, &count, count - 1)) return 1;
  return 0;
}

static int semaphore_taken(struct semaphore *semaphore, int error) {
  if (error) errno = error;
  else kernel_catch_up(semaphore->queue.stamp, TALLY_NOTHING);
  return error ? -1 : 0;
}

int sem_init(sem_t *semaphore, int between_processes, unsigned count) {
  *(struct semaphore *)semaphore = (struct semaphore){.count = count};
  return 0;
}

int sem_destroy(sem_t *semaphore) { return 0; }

int sem_timedwait(sem_t *opaque, const struct timespec *deadline) {
  struct semaphore *semaphore = (void *)opaque;
  struct wait wait = {WAIT_SEMAPHORE, semaphore, deadline};
  return semaphore_taken(semaphore, queue_until(&semaphore->queue, attempt_down, semaphore, wait));
}

int sem_wait(sem_t *semaphore) { return sem_timedwait(semaphore, NULL); }
int sem_trywait(sem_t *semaphore) { return semaphore_taken((void *)semaphore, attempt_down(semaphore) ? 0 : EAGAIN); }

int sem_post(sem_t *opaque) {
  struct semaphore *semaphore = (void *)opaque;
  queue_stamp(&semaphore->queue);
  atomic_fetch_add(&semaphore->count, 1);
  queue_wake_one(&semaphore->queue);
  return 0;
}

int sem_getvalue(sem_t *semaphore, int *count) {
  *count = ((struct semaphore *)semaphore)->count;
  return 0;
}
