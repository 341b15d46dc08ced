#pragma once
#include <pthread.h>
#include "queue.h"

struct __pthread {
  struct floe_launch launch;
  void *routine, *argument, *result;
  atomic_int ended, detached;
  /* The thread itself, and whoever may join it. The last to let go frees the record. */
  atomic_int holders;
  struct queue joiners;
};

static _Thread_local pthread_t self;
/* The thread's number plus one, which is what a lock that it holds says. */
static _Thread_local unsigned own_mark;

static void run_key_destructors(void);
static void release_arena(void);
