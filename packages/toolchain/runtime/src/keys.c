/* Thread-specific data. */
#include <limits.h>
#include <stdlib.h>
#include "thread.h"

#define MOST_KEYS 128
#define DESTRUCTOR_ROUNDS 4

/* A key is in use while its age is odd. A value counts only at the age at which it was set. */
static struct {
  atomic_uint age;
  void (*destructor)(void *);
} keys[MOST_KEYS];

static _Thread_local struct specific {
  unsigned age;
  void *value;
} *specifics;

int pthread_key_create(pthread_key_t *created, void (*destructor)(void *)) {
  for (pthread_key_t key = 0; key < MOST_KEYS; key++) {
    unsigned age = atomic_load(&keys[key].age);
    if (age % 2 == 1 || !atomic_compare_exchange_strong(&keys[key].age, &age, age + 1)) continue;
    keys[key].destructor = destructor;
    *created = key;
    return 0;
  }
  return EAGAIN;
}

static int is_key(pthread_key_t key) { return key < MOST_KEYS && keys[key].age % 2 == 1; }

int pthread_key_delete(pthread_key_t key) {
  if (!is_key(key)) return EINVAL;
  keys[key].age++;
  return 0;
}

void *pthread_getspecific(pthread_key_t key) {
  return specifics && is_key(key) && specifics[key].age == keys[key].age ? specifics[key].value : NULL;
}

int pthread_setspecific(pthread_key_t key, const void *value) {
  if (!is_key(key)) return EINVAL;
  if (!specifics && !(specifics = calloc(MOST_KEYS, sizeof *specifics))) return ENOMEM;
  specifics[key] = (struct specific){keys[key].age, (void *)value};
  return 0;
}

static void run_key_destructors(void) {
  if (!specifics) return;
  for (int round = 0, again = 1; again && round < DESTRUCTOR_ROUNDS; round++) {
    again = 0;
    for (pthread_key_t key = 0; key < MOST_KEYS; key++) {
      void *value = pthread_getspecific(key);
      if (!value || !keys[key].destructor) continue;
      specifics[key].value = NULL;
      kernel_call(keys[key].destructor, value, NULL, NULL);
      again = 1;
    }
  }
  free(specifics);
}
