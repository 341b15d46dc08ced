/* A thread stays on the node that it was given, and all are equal there. So these are only hints. */
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include "kernel.h"

static int concurrency_hint;
int pthread_getconcurrency(void) { return concurrency_hint; }
int pthread_setconcurrency(int level) { return level < 0 ? EINVAL : (concurrency_hint = level, 0); }

int pthread_attr_setscope(pthread_attr_t *attributes, int scope) { return scope == PTHREAD_SCOPE_SYSTEM ? 0 : ENOTSUP; }
int pthread_attr_setschedpolicy(pthread_attr_t *attributes, int policy) { return policy == SCHED_OTHER ? 0 : ENOTSUP; }
int pthread_attr_setinheritsched(pthread_attr_t *attributes, int inherit) { return 0; }
int pthread_attr_setaffinity_np(pthread_attr_t *attributes, size_t bytes, const cpu_set_t *set) { return 0; }
int pthread_setaffinity_np(pthread_t thread, size_t bytes, const cpu_set_t *set) { return 0; }
int pthread_setname_np(pthread_t thread, const char *name) { return 0; }
int sched_setaffinity(int process, size_t bytes, const cpu_set_t *set) { return 0; }

int sched_getcpu(void) { return kernel_node(); }
int pthread_yield(void) { return sched_yield(); }
