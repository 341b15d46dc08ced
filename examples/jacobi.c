/*
 * Heat spreads across a square plate, whose rows are shared among the threads.
 *
 *   floe run jacobi.c -- THREADS SWEEPS [SIZE]
 *
 * Nothing here knows of Floe, and `gcc -pthread jacobi.c` builds it too.
 */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct share {
  int first_row, end_row;
  double heat;
};

static int size, sweeps;
static double *grids[2];
static pthread_barrier_t swept;

static void *relax(void *argument) {
  struct share *share = argument;
  const int width = size + 2;
  for (int sweep = 0; sweep < sweeps; sweep++) {
    const double *from = grids[sweep % 2];
    double *to = grids[1 - sweep % 2];
    for (int row = share->first_row; row < share->end_row; row++)
      for (int at = row * width + 1; at <= row * width + width - 2; at++)
        to[at] = (from[at - width] + from[at - 1] + from[at + 1] + from[at + width]) / 4;
    pthread_barrier_wait(&swept);
  }
  for (int at = share->first_row * width; at < share->end_row * width; at++)
    share->heat += grids[sweeps % 2][at];
  return NULL;
}

int main(int argc, char **argv) {
  const int threads = argc > 1 ? atoi(argv[1]) : 4;
  sweeps = argc > 2 ? atoi(argv[2]) : 50;
  size = argc > 3 ? atoi(argv[3]) : 64;
  if (threads < 1 || threads > 256 || sweeps < 0 || size < 1 || size > 8192) {
    fprintf(stderr, "usage: %s THREADS (1 to 256) SWEEPS [SIZE (1 to 8192)]\n", argv[0]);
    return 2;
  }

  /* The top edge is held at 100 degrees, and the other three at 0. */
  for (int grid = 0; grid < 2; grid++) {
    grids[grid] = calloc((size + 2) * (size + 2), sizeof(double));
    for (int column = 0; column < size + 2; column++) grids[grid][column] = 100;
  }

  /* The threads' arguments are on main's stack, which is shared memory like the rest. */
  pthread_t ids[threads];
  struct share shares[threads];
  pthread_barrier_init(&swept, NULL, threads);
  for (int id = 0; id < threads; id++) {
    shares[id] = (struct share){1 + size * id / threads, 1 + size * (id + 1) / threads, 0};
    pthread_create(&ids[id], NULL, relax, &shares[id]);
  }
  double heat = 0;
  for (int id = 0; id < threads; id++) {
    pthread_join(ids[id], NULL);
    heat += shares[id].heat;
  }
  printf("mean temperature after %d sweeps: %.6f\n", sweeps, heat / size / size);
  return 0;
}
