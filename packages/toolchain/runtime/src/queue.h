/*
 * A queue of sleeping threads, under every lock, condition and semaphore.
 *
 * A waiter takes a ticket, tests its condition once more, and sleeps on the bell that the ticket
 * selects. So a waker disturbs one waiter, and waiters leave the object's own block alone.
 */
#pragma once
#include <errno.h>
#include <math.h>
#include <stdatomic.h>
#include <stdint.h>
#include <time.h>
#include "kernel.h"

struct queue {
  /* The next ticket to give out, above the next to wake. Those between are waiting. */
  atomic_uint tickets;
  /* The modelled time of the last release. */
  double stamp __attribute__((packed, aligned(4)));
};

struct wait {
  enum floe_wait kind;
  const volatile void *object;
  /* No deadline means for ever. */
  const struct timespec *deadline;
  clockid_t clock;
};

static inline uint16_t next_ticket(unsigned tickets) { return tickets >> 16; }
static inline uint16_t first_waiter(unsigned tickets) { return tickets; }
static inline uint16_t waiters(unsigned tickets) { return next_ticket(tickets) - first_waiter(tickets); }
static inline unsigned with_woken(unsigned tickets, unsigned count) {
  return (tickets & 0xffff0000) | (uint16_t)(tickets + count);
}

static inline unsigned key_of(const volatile void *object) { return (uintptr_t)object * 2654435761u >> 16; }

static inline uint16_t queue_join(struct queue *queue) {
  return next_ticket(atomic_fetch_add(&queue->tickets, 0x10000));
}

static inline void queue_stamp(struct queue *queue) {
  double now = kernel_now();
  if (!(queue->stamp > now)) queue->stamp = now;
}

static double ms_until(struct wait wait) {
  if (!wait.deadline) return INFINITY;
  struct timespec now;
  clock_gettime(wait.clock ? wait.clock : CLOCK_REALTIME, &now);
  return (wait.deadline->tv_sec - now.tv_sec) * 1e3 + (wait.deadline->tv_nsec - now.tv_nsec) / 1e6;
}

static void queue_wake(struct queue *queue, unsigned most) {
  unsigned tickets = atomic_load(&queue->tickets), count;
  do {
    count = waiters(tickets) < most ? waiters(tickets) : most;
    if (count == 0) return;
  } while (!atomic_compare_exchange_weak(&queue->tickets, &tickets, with_woken(tickets, count)));
  for (unsigned at = 0; at < count; at++) kernel_ring(key_of(queue) + first_waiter(tickets) + at);
}

static inline void queue_wake_one(struct queue *queue) {
  if (waiters(atomic_load(&queue->tickets))) queue_wake(queue, 1);
}

static inline void queue_wake_all(struct queue *queue) { queue_wake(queue, UINT16_MAX); }

/* A load, for whoever is about to write: it costs one write miss, and not a read miss first. */
static inline unsigned load_to_own(atomic_uint *word) { return atomic_fetch_add((volatile atomic_uint *)word, 0); }

/* How many are ahead of a ticket, or -1 if it has been woken. */
static inline int place_of(struct queue *queue, uint16_t ticket) {
  unsigned tickets = load_to_own(&queue->tickets);
  uint16_t ahead = ticket - first_waiter(tickets);
  return ahead < waiters(tickets) ? ahead : -1;
}

/*
 * A ticket that nobody holds would swallow a wake-up, so all up to it are woken, and wait again.
 * One that has been woken already passes that on.
 */
static void queue_leave(struct queue *queue, uint16_t ticket) {
  int ahead = place_of(queue, ticket);
  queue_wake(queue, ahead < 0 ? 1 : ahead + 1);
}

static int queue_sleep_on(unsigned key, struct queue *queue, uint16_t ticket, struct wait wait) {
  if (wait.deadline && (wait.deadline->tv_nsec < 0 || wait.deadline->tv_nsec >= 1000000000)) {
    queue_leave(queue, ticket);
    return EINVAL;
  }
  for (;;) {
    unsigned rings = kernel_listen(key);
    if (place_of(queue, ticket) < 0) return 0;
    double left_ms = ms_until(wait);
    if (left_ms <= 0) {
      queue_leave(queue, ticket);
      return ETIMEDOUT;
    }
    kernel_sleep(key, rings, left_ms, wait.kind, wait.object);
  }
}

static inline int queue_sleep(struct queue *queue, uint16_t ticket, struct wait wait) {
  return queue_sleep_on(key_of(queue) + ticket, queue, ticket, wait);
}

/*
 * Waits until `attempt` succeeds. A woken thread competes with newcomers, as under Linux, so a
 * node that has a lock's block can take the lock many times before it loses the block.
 */
static int queue_until(struct queue *queue, int (*attempt)(void *), void *object, struct wait wait) {
  while (!attempt(object)) {
    uint16_t ticket = queue_join(queue);
    if (attempt(object)) {
      queue_leave(queue, ticket);
      break;
    }
    int error = queue_sleep(queue, ticket, wait);
    if (error) return error;
  }
  return 0;
}

/* An object may be destroyed as soon as its waiters are woken, but they have yet to look at it. */
static void await_departures(atomic_uint *inside) {
  while (atomic_load(inside) > 0) kernel_sleep(0, kernel_listen(0), 0.1, WAIT_TIME, NULL);
}

/* For an object with no room for a queue. Whoever changes the word rings key_of(word). */
static void sleep_while(atomic_int *word, int value, enum floe_wait kind) {
  unsigned rings = kernel_listen(key_of(word));
  if (atomic_load(word) == value) kernel_sleep(key_of(word), rings, INFINITY, kind, word);
}
