/* The parts of the ANL macros that are more than one call. */
#include <floe-parmacs.h>
#include <stdlib.h>
#include "mutex.h"

static struct process {
  struct process *earlier;
  pthread_t thread;
} *processes;
static struct mutex processes_lock;

void __floe_create(void *routine) {
  static const char reason[] = "CREATE could not start another process";
  struct process *process = malloc(sizeof *process);
  if (!process || pthread_create(&process->thread, NULL, routine, NULL)) kernel_fail(reason, sizeof reason - 1);
  lock(&processes_lock);
  process->earlier = processes;
  processes = process;
  unlock(&processes_lock);
}

void __floe_wait_for_end(void) {
  for (;;) {
    lock(&processes_lock);
    struct process *process = processes;
    if (process) processes = process->earlier;
    unlock(&processes_lock);
    if (!process) return;
    pthread_join(process->thread, NULL);
    free(process);
  }
}

void __floe_pause_init(__floe_pause *pause) { *pause = (__floe_pause){0}; }

void __floe_pause_set(__floe_pause *pause, int set) {
  pthread_mutex_lock(&pause->lock);
  pause->set = set;
  if (set) pthread_cond_broadcast(&pause->changed);
  pthread_mutex_unlock(&pause->lock);
}

void __floe_pause_wait(__floe_pause *pause) {
  pthread_mutex_lock(&pause->lock);
  while (!pause->set) pthread_cond_wait(&pause->changed, &pause->lock);
  pthread_mutex_unlock(&pause->lock);
}
