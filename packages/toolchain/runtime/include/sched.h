#pragma once
#include <stddef.h>
#include_next <sched.h>

#define SCHED_OTHER 0
#define SCHED_FIFO 1
#define SCHED_RR 2

struct cpu_set_t;

#ifdef _GNU_SOURCE
#define CPU_SETSIZE 1024
typedef struct cpu_set_t {
  unsigned char __members[CPU_SETSIZE];
} cpu_set_t;

#define CPU_ZERO(set) ((void)__builtin_memset(set, 0, sizeof(cpu_set_t)))
#define CPU_SET(cpu, set) ((void)((set)->__members[(size_t)(cpu) % CPU_SETSIZE] = 1))
#define CPU_CLR(cpu, set) ((void)((set)->__members[(size_t)(cpu) % CPU_SETSIZE] = 0))
#define CPU_ISSET(cpu, set) ((set)->__members[(size_t)(cpu) % CPU_SETSIZE])

int sched_setaffinity(int, size_t, const cpu_set_t *);
int sched_getcpu(void);
#endif
