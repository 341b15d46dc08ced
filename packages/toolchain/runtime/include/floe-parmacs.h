/* What the ANL macros of parmacs.m4 expand to. */
#pragma once
#include <assert.h>
#include <floe.h>
#include <limits.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

/* Some programs pad their data by this, and leave it to the macros to define. */
#undef PAGE_SIZE
#define PAGE_SIZE 4096

typedef struct {
  pthread_mutex_t lock;
  pthread_cond_t changed;
  int set;
} __floe_pause;

void __floe_create(void *routine);
void __floe_wait_for_end(void);
int __floe_barrier(pthread_barrier_t *, unsigned threads);
void __floe_pause_init(__floe_pause *);
void __floe_pause_set(__floe_pause *, int);
void __floe_pause_wait(__floe_pause *);
unsigned long __floe_microseconds(void);
