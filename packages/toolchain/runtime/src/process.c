/* errno, sleeping, failing, and what the program can learn of the machine. */
#include <floe.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "queue.h"

/* The processor never maps this block, and turns each access to the running thread's own errno. */
#define ERRNO_BYTES 16384
__attribute__((aligned(ERRNO_BYTES), used)) int errno_block[ERRNO_BYTES / sizeof(int)] __asm__("errno");

const struct __clockid {
  uint32_t id;
} __floe_since_start = {2};

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *request, struct timespec *left) {
  if (request->tv_sec < 0 || request->tv_nsec < 0 || request->tv_nsec >= 1000000000) return EINVAL;
  struct timespec deadline = {0};
  if (!(flags & TIMER_ABSTIME)) clock_gettime(clock, &deadline);
  deadline.tv_sec += request->tv_sec;
  deadline.tv_nsec += request->tv_nsec;
  struct wait wait = {WAIT_TIME, NULL, &deadline, clock};
  for (double left_ms; (left_ms = ms_until(wait)) > 0;) kernel_sleep(0, kernel_listen(0), left_ms, WAIT_TIME, NULL);
  return 0;
}

static _Noreturn void fail(const char *reason) { kernel_fail(reason, strlen(reason)); }

void abort(void) { fail("it called abort()"); }

void __assert_fail(const char *condition, const char *file, int line, const char *function) {
  char reason[1024];
  snprintf(reason, sizeof reason, "%s:%d: the assertion `%s` failed in %s", file, line, condition, function);
  fail(reason);
}

long __real_sysconf(int);
long __wrap_sysconf(int name) {
  return name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF ? kernel_nodes() : __real_sysconf(name);
}

REPLACEABLE int get_nprocs(void) { return kernel_nodes(); }
REPLACEABLE int get_nprocs_conf(void) { return kernel_nodes(); }

int floe_nodes(void) { return kernel_nodes(); }
int floe_node(void) { return kernel_node(); }
void floe_start_measuring(void) { kernel_measure(1); }
void floe_stop_measuring(void) { kernel_measure(0); }
