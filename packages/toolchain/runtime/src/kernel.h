/* The calls that the processor offers. A stored program relies on each staying as it is. */
#pragma once
#include <stddef.h>

#define KERNEL(name) __attribute__((import_module("floe"), import_name(#name))) kernel_##name

/* A program may define one of these itself, as it may with the C library's. */
#define REPLACEABLE __attribute__((weak))

int KERNEL(nodes)(void);
int KERNEL(node)(void);
size_t KERNEL(block_bytes)(void);
/* Whole blocks that nobody has touched, and so read as zeros; or null. */
void *KERNEL(grow)(size_t bytes);

struct floe_launch {
  struct floe_launch *link;
  unsigned number;
  size_t stack_bytes;
};

/* The node will call __floe_thread with this record, on a new stack. */
void KERNEL(spawn)(int node, struct floe_launch *);
/* Calls a function of any type. */
void *KERNEL(call)(void *routine, void *first, void *second, void *third);
_Noreturn void KERNEL(leave)(void);
_Noreturn void KERNEL(fail)(const char *reason, size_t length);

/* What a thread sleeps for, so that a deadlock can be explained. */
enum floe_wait {
  WAIT_MUTEX,
  WAIT_CONDITION,
  WAIT_BARRIER,
  WAIT_RWLOCK,
  WAIT_SPIN_LOCK,
  WAIT_SEMAPHORE,
  WAIT_ONCE,
  WAIT_STREAM,
  WAIT_THREAD,
  WAIT_TIME,
};

/* To wait: listen, test the condition, then sleep. A ring after `listen` ends the sleep. */
unsigned KERNEL(listen)(unsigned key);
void KERNEL(sleep)(unsigned key, unsigned rings, double for_ms, enum floe_wait, const volatile void *object);
void KERNEL(ring)(unsigned key);

enum floe_tally { TALLY_NOTHING, TALLY_LOCK, TALLY_BARRIER };

/* The processor's modelled time. It catches up with whoever last released what it acquires. */
double KERNEL(now)(void);
void KERNEL(catch_up)(double stamp_ns, enum floe_tally);
void KERNEL(barrier_completed)(void);
void KERNEL(measure)(int measuring);
