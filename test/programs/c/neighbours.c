/* Threads count in neighbouring elements of a global and of a heap array, and then in one word. */
#include <pthread.h>
#include <stdlib.h>

enum { THREADS = 3, ROUNDS = 200 };

static volatile int counts[THREADS] __attribute__((aligned(1024)));
static struct { pthread_mutex_t mutex; int sum; } total __attribute__((aligned(1024)));
static volatile int *tallies;

static void pause_a_little(void) {
  for (volatile int turn = 0; turn < 300; turn++) continue;
}

static void *count(void *argument) {
  long id = (long)argument;
  volatile int *own = tallies + id;
  for (int round = 0; round < ROUNDS; round++) counts[id]++, pause_a_little();
  for (int round = 0; round < ROUNDS; round++) ++*own, pause_a_little();
  for (int round = 0; round < ROUNDS / 4; round++) {
    pthread_mutex_lock(&total.mutex);
    total.sum++;
    pthread_mutex_unlock(&total.mutex);
    pause_a_little();
  }
  return NULL;
}

int main(void) {
  pthread_t threads[THREADS];
  tallies = calloc(2048, sizeof *tallies);
  for (long id = 0; id < THREADS; id++) pthread_create(&threads[id], NULL, count, (void *)id);
  for (int id = 0; id < THREADS; id++) pthread_join(threads[id], NULL);
  return total.sum != THREADS * ROUNDS / 4;
}
