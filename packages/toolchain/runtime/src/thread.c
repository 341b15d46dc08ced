/* Threads: creation, ending, and the start of the program. */
#include <stdlib.h>
#include <wasi/api.h>
#include "thread.h"

/* The size of a node's thread table. */
#define MOST_THREADS 1024
/* Stacks are as large as Linux's until there are so many that the address space would run out. */
#define MOST_LARGE_STACKS 256
#define SMALL_STACK_BYTES (1 << 20)
unsigned __default_stacksize = 8 << 20, __default_guardsize = 4096;

static atomic_uint threads_created, threads_alive = 1;
static _Thread_local struct __ptcb *cleanups;

static void let_go(pthread_t thread) {
  if (atomic_fetch_sub(&thread->holders, 1) == 1) free(thread);
}

int pthread_create(pthread_t *created, const pthread_attr_t *attributes, void *(*routine)(void *), void *argument) {
  size_t stack_bytes = __default_stacksize;
  int detach_state = PTHREAD_CREATE_JOINABLE;
  if (attributes) {
    pthread_attr_getstacksize(attributes, &stack_bytes);
    pthread_attr_getdetachstate(attributes, &detach_state);
  }
  unsigned alive = atomic_fetch_add(&threads_alive, 1);
  pthread_t thread = alive < MOST_THREADS ? malloc(sizeof *thread) : NULL;
  if (!thread) {
    atomic_fetch_sub(&threads_alive, 1);
    return EAGAIN;
  }
  if (alive >= MOST_LARGE_STACKS && stack_bytes == __default_stacksize) stack_bytes = SMALL_STACK_BYTES;
  unsigned number = atomic_fetch_add(&threads_created, 1) + 1;
  *thread = (struct __pthread){
      .launch = {.number = number, .stack_bytes = stack_bytes},
      .routine = routine,
      .argument = argument,
      .detached = detach_state == PTHREAD_CREATE_DETACHED,
      .holders = detach_state == PTHREAD_CREATE_DETACHED ? 1 : 2,
  };
  *created = thread;
  kernel_spawn(number % kernel_nodes(), &thread->launch);
  return 0;
}

void pthread_exit(void *result) {
  while (cleanups) _pthread_cleanup_pop(cleanups, 1);
  run_key_destructors();
  if (atomic_fetch_sub(&threads_alive, 1) == 1) exit(0);
  self->result = result;
  queue_stamp(&self->joiners);
  atomic_store(&self->ended, 1);
  queue_wake_all(&self->joiners);
  let_go(self);
  release_arena();
  kernel_leave();
}

static int has_ended(void *thread) { return atomic_load(&((pthread_t)thread)->ended); }

int pthread_join(pthread_t thread, void **result) {
  if (thread == self) return EDEADLK;
  if (thread->detached) return EINVAL;
  struct wait wait = {WAIT_THREAD, (void *)thread->launch.number};
  queue_until(&thread->joiners, has_ended, thread, wait);
  kernel_catch_up(thread->joiners.stamp, TALLY_NOTHING);
  if (result) *result = thread->result;
  let_go(thread);
  return 0;
}

int pthread_detach(pthread_t thread) {
  if (atomic_exchange(&thread->detached, 1)) return EINVAL;
  let_go(thread);
  return 0;
}

pthread_t pthread_self(void) { return self; }

void _pthread_cleanup_push(struct __ptcb *cleanup, void (*routine)(void *), void *argument) {
  *cleanup = (struct __ptcb){routine, argument, cleanups};
  cleanups = cleanup;
}

void _pthread_cleanup_pop(struct __ptcb *cleanup, int run) {
  cleanups = cleanup->__next;
  if (run) kernel_call(cleanup->__f, cleanup->__x, NULL, NULL);
}

static void become(pthread_t thread) {
  self = thread;
  own_mark = thread->launch.number + 1;
}

__attribute__((export_name("__floe_thread"))) void __floe_thread(pthread_t thread) {
  become(thread);
  pthread_exit(kernel_call(thread->routine, thread->argument, NULL, NULL));
}

/* The compiler gives main one of two names, by its parameters. It may have any type. */
__attribute__((weak)) int main_with_two(int, char **) __asm__("__main_argc_argv");
__attribute__((weak)) int main_with_others(int, char **) __asm__("main");
void __wasm_call_ctors(void);

__attribute__((export_name("__floe_main"))) void __floe_main(void) {
  pthread_t thread = calloc(1, sizeof *thread);
  thread->holders = 2;
  become(thread);
  __wasm_call_ctors();

  size_t count, bytes;
  (void)__wasi_args_sizes_get(&count, &bytes);
  char **words = calloc(count + 1, sizeof *words);
  (void)__wasi_args_get((uint8_t **)words, malloc(bytes));
  void *entry = main_with_two ? main_with_two : main_with_others;
  exit((int)kernel_call(entry, (void *)count, words, words + count));
}
