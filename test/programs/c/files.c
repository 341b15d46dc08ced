/* Adds up the numbers on standard input and in a file, from a thread, and writes the sum to files. */
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static int sum;

static void *add_from(void *stream) {
  for (int number; fscanf(stream, "%d", &number) == 1;) sum += number;
  return NULL;
}

int main(int argc, char **argv) {
  pthread_t thread;
  pthread_create(&thread, NULL, add_from, stdin);
  pthread_join(thread, NULL);
  for (int at = 1; at < argc; at++) {
    FILE *file = fopen(argv[at], "r+");
    if (!file) {
      printf("%s: %s\n", argv[at], strerror(errno));
      continue;
    }
    add_from(file);
    fseek(file, 0, SEEK_END);
    fprintf(file, "= %d\n", sum);
    printf("%s has %ld bytes\n", argv[at], ftell(file));
    fclose(file);
  }
  mkdir("out", 0777);
  FILE *copy = fopen("out/partial", "w");
  fprintf(copy, "%d\n", sum);
  rename("out/partial", "out/sum");
  fprintf(stderr, "done\n");
}
