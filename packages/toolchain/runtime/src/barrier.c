#include <floe-parmacs.h>
#include "queue.h"

struct barrier {
  unsigned threads;
  struct queue queue;
  atomic_uint inside;
};

_Static_assert(sizeof(struct barrier) <= sizeof(pthread_barrier_t), "");

int pthread_barrier_init(pthread_barrier_t *opaque, const pthread_barrierattr_t *attributes, unsigned threads) {
  struct barrier *barrier = (void *)opaque;
  if (threads == 0) return EINVAL;
  *barrier = (struct barrier){threads};
  return 0;
}

int pthread_barrier_destroy(pthread_barrier_t *opaque) {
  struct barrier *barrier = (void *)opaque;
  if (waiters(barrier->queue.tickets) > 0) return EBUSY;
  await_departures(&barrier->inside);
  return 0;
}

/* All waiters share one bell, so that one write wakes them. No count means the barrier's own. */
int __floe_barrier(pthread_barrier_t *opaque, unsigned threads) {
  struct barrier *barrier = (void *)opaque;
  struct queue *queue = &barrier->queue;
  barrier->inside++;
  unsigned before = atomic_load(&queue->tickets), after;
  if (threads == 0) threads = barrier->threads;
  queue_stamp(queue);
  double latest;
  do {
    latest = queue->stamp;
    after = before + 0x10000;
    if (waiters(after) >= threads) after = with_woken(after, waiters(after));
  } while (!atomic_compare_exchange_weak(&queue->tickets, &before, after));

  if (waiters(after) > 0) {
    queue_sleep_on(key_of(queue), queue, next_ticket(before), (struct wait){WAIT_BARRIER, barrier});
    barrier->inside--;
    kernel_catch_up(0, TALLY_BARRIER);
    return 0;
  }
  barrier->inside--;
  kernel_catch_up(latest, TALLY_BARRIER);
  kernel_barrier_completed();
  kernel_ring(key_of(queue));
  return PTHREAD_BARRIER_SERIAL_THREAD;
}

int pthread_barrier_wait(pthread_barrier_t *barrier) { return __floe_barrier(barrier, 0); }
