/* errno, failing, and what the program can learn of the machine. */
#include <floe.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "queue.h"

/* The processor never maps this block, and turns each access to the running thread's own errno. */
#define ERRNO_BYTES 16384
__attribute__((aligned(ERRNO_BYTES), used)) int errno_block[ERRNO_BYTES / sizeof(int)] __asm__("errno");

static _Noreturn void fail(const char *reason) { kernel_fail(reason, strlen(reason)); }

void abort(void) { fail("it called abort()"); }

void __assert_fail(const char *condition, const char *file, int line, const char *function) {
  char reason[1024];
  snprintf(reason, sizeof reason, "%s:%d: the assertion `%s` failed in %s", file, line, condition, function);
  fail(reason);
}

long __real_sysconf(int);
long __wrap_sysconf(int name) {
  if (name == _SC_LEVEL1_DCACHE_LINESIZE) return kernel_block_bytes();
  return name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF ? kernel_nodes() : __real_sysconf(name);
}

REPLACEABLE int get_nprocs(void) { return kernel_nodes(); }
REPLACEABLE int get_nprocs_conf(void) { return kernel_nodes(); }

int floe_nodes(void) { return kernel_nodes(); }
int floe_node(void) { return kernel_node(); }
void floe_start_measuring(void) { kernel_measure(1); }
void floe_stop_measuring(void) { kernel_measure(0); }
