/*
 * A pool of threads counts primes. Jobs pass through a bounded queue, under a mutex and two
 * condition variables.
 *
 *   floe run thread-pool.c -- THREADS JOBS
 */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#define QUEUE_SLOTS 4
#define NUMBERS_PER_JOB 2000

struct job {
  int first;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_job = PTHREAD_COND_INITIALIZER, has_room = PTHREAD_COND_INITIALIZER;
static struct job *queue[QUEUE_SLOTS];
static int added, taken, closed;

static void add(struct job *job) {
  pthread_mutex_lock(&lock);
  while (added - taken == QUEUE_SLOTS) pthread_cond_wait(&has_room, &lock);
  queue[added++ % QUEUE_SLOTS] = job;
  pthread_cond_signal(&has_job);
  pthread_mutex_unlock(&lock);
}

/* Gives nothing once the queue is closed and empty. */
static struct job *take(void) {
  pthread_mutex_lock(&lock);
  while (added == taken && !closed) pthread_cond_wait(&has_job, &lock);
  struct job *job = added == taken ? NULL : queue[taken++ % QUEUE_SLOTS];
  pthread_cond_signal(&has_room);
  pthread_mutex_unlock(&lock);
  return job;
}

static int is_prime(int number) {
  for (int factor = 2; factor * factor <= number; factor++)
    if (number % factor == 0) return 0;
  return number > 1;
}

static void *work(void *unused) {
  long primes = 0;
  for (struct job *job; (job = take()); free(job))
    for (int at = 0; at < NUMBERS_PER_JOB; at++) primes += is_prime(job->first + at);
  return (void *)primes;
}

int main(int argc, char **argv) {
  const int threads = argc > 1 ? atoi(argv[1]) : 6, jobs = argc > 2 ? atoi(argv[2]) : 50;
  if (threads < 1 || threads > 256 || jobs < 0 || jobs > 1000000) {
    fprintf(stderr, "usage: %s THREADS (1 to 256) JOBS (up to a million)\n", argv[0]);
    return 2;
  }
  pthread_t ids[threads];
  for (int id = 0; id < threads; id++) pthread_create(&ids[id], NULL, work, NULL);
  for (int at = 0; at < jobs; at++) {
    struct job *job = malloc(sizeof *job);
    job->first = at * NUMBERS_PER_JOB;
    add(job);
  }

  pthread_mutex_lock(&lock);
  closed = 1;
  pthread_cond_broadcast(&has_job);
  pthread_mutex_unlock(&lock);

  long primes = 0;
  for (int id = 0; id < threads; id++) {
    void *found;
    pthread_join(ids[id], &found);
    primes += (long)found;
  }
  printf("%ld primes below %d\n", primes, jobs * NUMBERS_PER_JOB);
  return 0;
}
