/* Every way of touching memory, from several threads and across block boundaries. */
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define THREADS 4
#define RECORDS 120

/* 27 bytes, so that each field lies across every boundary sooner or later. */
struct __attribute__((packed)) record {
  int8_t tiny;
  int64_t large;
  int16_t small;
  double real;
  uint32_t medium;
  float rough;
};

static struct record records[RECORDS];
static unsigned char bytes[9000];
static _Atomic uint8_t count8;
static _Atomic uint16_t count16;
static _Atomic uint64_t count64;
static uint32_t bits;
static _Thread_local int own = 7;
static _Thread_local char own_zeros[100];
static pthread_barrier_t step;

static uint32_t hash(const void *from, size_t length) {
  uint32_t sum = 0;
  for (size_t at = 0; at < length; at++) sum = sum * 31 + ((const unsigned char *)from)[at];
  return sum;
}

static void *work(void *argument) {
  int id = *(int *)argument;
  for (int at = id; at < RECORDS; at += THREADS)
    records[at] = (struct record){-at, -at * 0x123456789abLL, -at * 99, at / 7.0, at * 0x9e3779b9u, at / 3.0f};
  pthread_barrier_wait(&step);
  for (int at = (id + 1) % THREADS; at < RECORDS; at += THREADS) {
    volatile struct record *record = &records[at];
    record->large += record->tiny + record->small + (int64_t)record->medium;
    record->real *= record->rough;
    record->small = ~record->small;
  }

  for (int round = 0; round < 10; round++) {
    count8 += 13;
    count16 -= 1000;
    for (uint64_t old = count64; !atomic_compare_exchange_weak(&count64, &old, old + 0x100000001);) continue;
  }
  __sync_fetch_and_or(&bits, 3u << 4 * id);
  __sync_fetch_and_xor(&bits, 1u << 4 * id);

  own += id + own_zeros[99];
  own_zeros[99] = 1;
  errno = 0;
  if (id % 2) strtol("999999999999999999999999", NULL, 10);
  pthread_barrier_wait(&step);
  *(int *)argument = own * 10 + (errno == ERANGE);
  return NULL;
}

/* Loops whose accesses move by a constant step: forwards, backwards, unaligned, and not at all. */
static void use_streams(int count) {
  static volatile int16_t ramp[3000];
  static volatile int64_t total;
  for (int at = count - 1; at >= 0; at--) ramp[at] = at * 7;
  for (int at = 1; at < count - 1; at++) ramp[at] += ramp[at - 1] - ramp[at + 1];
  for (int at = count - 2; at > 0; at -= 3) total += ramp[at] * ramp[count - at];
  for (volatile struct record *record = records; record < records + count / 25; record++) total ^= record->large;
  printf("streams %08x %lld\n", hash((void *)ramp, sizeof ramp), (long long)total);
}

/* This overflows a 32-bit long, though the bits that it keeps are the same. */
static long next_in_sequence(void) {
  static long value = 1;
  return value = (value * 1103515245 + 12345) & 0x7fffffff;
}

static void use_heap(void) {
  char *kept[64] = {0};
  size_t sizes[64] = {0};
  int faults = 0;
  srand(42);
  for (int round = 0; round < 400; round++) {
    int at = rand() % 64;
    for (size_t byte = 0; byte < sizes[at]; byte += 61) faults += kept[at][byte] != at;
    size_t size = 1 + rand() % (round % 8 ? 300 : 6000);
    if (round % 2) kept[at] = realloc(kept[at], size);
    else {
      free(kept[at]);
      kept[at] = calloc(size, 1);
      sizes[at] = 0;
      faults += kept[at][size - 1] + kept[at][0];
    }
    if (sizes[at]) faults += kept[at][0] != at;
    memset(kept[at], at, sizes[at] = size);
  }
  unsigned seed = 1;
  void *aligned = aligned_alloc(4096, 4096);
  printf("heap %d %d, random %d %d\n", faults, (int)((uintptr_t)aligned % 4096), rand(), rand_r(&seed));
}

int main(void) {
  pthread_t threads[THREADS];
  int slots[THREADS];
  pthread_barrier_init(&step, NULL, THREADS);
  for (int id = 0; id < THREADS; id++) {
    slots[id] = id;
    pthread_create(&threads[id], NULL, work, &slots[id]);
  }
  for (int id = 0; id < THREADS; id++) pthread_join(threads[id], NULL);
  printf("records %08x\n", hash(records, sizeof records));
  printf("atomics %u %u %llx %x\n", count8, count16, (unsigned long long)count64, bits);
  printf("own %d %d %d %d %d\n", own, slots[0], slots[1], slots[2], slots[3]);

  volatile size_t length = 5003;
  for (size_t at = 0; at < sizeof bytes; at++) bytes[at] = at * at >> 3;
  memmove(bytes + 77, bytes + 5, length);
  memmove(bytes + 3001, bytes + 3300, length);
  memset(bytes + 1001, 0xa5, length / 3);
  memcpy(bytes + 6000, records, length / 2);
  printf("bulk %08x\n", hash(bytes, sizeof bytes));
  use_streams(length - 2003);
  use_heap();
  for (size_t at = 0; at < length % 10; at++) printf("%ld\n", next_in_sequence());
}
