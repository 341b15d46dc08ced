/*
 * Each thread carves small objects from blocks of its own, so that two threads' objects never share
 * a block and most calls take no lock. A large object has whole blocks, and starts on a boundary.
 */
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include "spans.h"

#define UNIT 16
#define LARGEST_SMALL 4096
/* Sizes go up by a unit to 256 bytes, and then by 256. */
#define CLASSES (16 + 15 + 1)
#define CHUNK_BYTES (64 << 10)
/* A thread that frees what others allocate hands it back in batches of this many bytes. */
#define BATCH_BYTES (64 << 10)
#define IN_USE 0x466c6f65

struct header {
  size_t capacity;
  /* Of the span that a large object lies in, which starts `offset` bytes before the object. */
  size_t span_bytes, offset;
  unsigned mark;
};

struct object {
  struct object *next, *next_batch;
};

struct arena {
  struct arena *next_idle;
  char *carved, *end;
  int untouched;
  struct {
    struct object *first;
    size_t bytes;
  } freed[CLASSES];
};

static _Thread_local struct arena *arena;
static struct arena *idle_arenas;
static struct object *volatile batches[CLASSES];
static struct mutex pool_lock;

static inline size_t round_up(size_t value, size_t unit) { return (value + unit - 1) & -unit; }
static inline size_t capacity_for(size_t bytes) { return round_up(bytes ? bytes : 1, bytes <= 256 ? UNIT : 256); }
static inline int class_of(size_t capacity) { return capacity <= 256 ? capacity / UNIT : 15 + capacity / 256; }

static void *no_memory(void) {
  errno = ENOMEM;
  return NULL;
}

static struct arena *own_arena(void) {
  if (arena) return arena;
  if (*(struct arena *volatile *)&idle_arenas) {
    lock(&pool_lock);
    if ((arena = idle_arenas)) idle_arenas = arena->next_idle;
    unlock(&pool_lock);
  }
  if (!arena && (arena = kernel_grow(CHUNK_BYTES))) {
    arena->carved = (char *)arena + round_up(sizeof *arena, UNIT);
    arena->end = (char *)arena + CHUNK_BYTES;
    arena->untouched = 1;
  }
  return arena;
}

static void release_arena(void) {
  if (!arena) return;
  lock(&pool_lock);
  arena->next_idle = idle_arenas;
  idle_arenas = arena;
  unlock(&pool_lock);
}

static void *with_header(void *object, struct header header) {
  header.mark = IN_USE;
  ((struct header *)object)[-1] = header;
  return object;
}

static void *allocate_large(size_t bytes, size_t alignment, int *untouched) {
  size_t block = kernel_block_bytes(), offset = alignment > block ? alignment : block;
  if (bytes > SIZE_MAX - offset - block) return no_memory();
  size_t span_bytes = offset + round_up(bytes, block);
  char *span = take_span(span_bytes, untouched);
  if (!span) return no_memory();
  offset = round_up((size_t)span + 1, offset) - (size_t)span;
  return with_header(span + offset, (struct header){span_bytes - offset, span_bytes, offset});
}

static struct object *reuse(int class) {
  if (!arena->freed[class].first && batches[class]) {
    lock(&pool_lock);
    struct object *batch = arena->freed[class].first = batches[class];
    if (batch) batches[class] = batch->next_batch;
    unlock(&pool_lock);
  }
  struct object *object = arena->freed[class].first;
  if (object) arena->freed[class].first = object->next;
  return object;
}

static void *allocate(size_t bytes, int *untouched) {
  if (bytes > LARGEST_SMALL) return allocate_large(bytes, UNIT, untouched);
  if (!own_arena()) return no_memory();
  size_t capacity = capacity_for(bytes), *freed_bytes = &arena->freed[class_of(capacity)].bytes;
  void *object = reuse(class_of(capacity));
  *untouched = 0;
  if (object) {
    if (*freed_bytes) *freed_bytes -= capacity;
  } else {
    if (arena->end - arena->carved < sizeof(struct header) + capacity) {
      char *chunk = take_span(CHUNK_BYTES, &arena->untouched);
      if (!chunk) return no_memory();
      arena->end = (arena->carved = chunk) + CHUNK_BYTES;
    }
    object = arena->carved + sizeof(struct header);
    arena->carved = (char *)object + capacity;
    *untouched = arena->untouched;
  }
  return with_header(object, (struct header){capacity});
}

static struct header *header_of(void *object) {
  static const char reason[] = "free() or realloc() was given a pointer that is not allocated";
  struct header *header = (struct header *)object - 1;
  if (header->mark != IN_USE) kernel_fail(reason, sizeof reason - 1);
  return header;
}

REPLACEABLE void *malloc(size_t bytes) {
  int untouched;
  return allocate(bytes, &untouched);
}

/* Untouched blocks stay so, and come into being on the node that first uses them. */
REPLACEABLE void *calloc(size_t count, size_t size) {
  size_t bytes;
  int untouched;
  if (__builtin_mul_overflow(count, size, &bytes)) return no_memory();
  void *object = allocate(bytes, &untouched);
  return object && !untouched ? memset(object, 0, bytes) : object;
}

REPLACEABLE void free(void *pointer) {
  if (!pointer) return;
  struct header *header = header_of(pointer);
  header->mark = 0;
  if (header->span_bytes) return give_span((char *)pointer - header->offset, header->span_bytes);
  if (!own_arena()) return;
  struct object *object = pointer;
  int class = class_of(header->capacity);
  object->next = arena->freed[class].first;
  arena->freed[class].first = object;
  if ((arena->freed[class].bytes += header->capacity) < BATCH_BYTES) return;
  lock(&pool_lock);
  object->next_batch = batches[class];
  batches[class] = object;
  unlock(&pool_lock);
  arena->freed[class].first = NULL;
  arena->freed[class].bytes = 0;
}

REPLACEABLE void *realloc(void *old, size_t bytes) {
  if (!old) return malloc(bytes);
  size_t capacity = header_of(old)->capacity;
  if (bytes <= capacity) return old;
  /* Room to spare keeps an array that grows a little at a time from being copied every time. */
  void *object = bytes - capacity < capacity / 2 && capacity < SIZE_MAX / 4 ? malloc(capacity + capacity / 2) : NULL;
  if (!object && !(object = malloc(bytes))) return NULL;
  memcpy(object, old, capacity);
  free(old);
  return object;
}

REPLACEABLE void *aligned_alloc(size_t alignment, size_t bytes) {
  int untouched;
  if (alignment & (alignment - 1)) {
    errno = EINVAL;
    return NULL;
  }
  return alignment <= UNIT ? malloc(bytes) : allocate_large(bytes, alignment, &untouched);
}

REPLACEABLE int posix_memalign(void **result, size_t alignment, size_t bytes) {
  if (alignment < sizeof(void *) || (alignment & (alignment - 1))) return EINVAL;
  void *object = aligned_alloc(alignment, bytes);
  if (object) *result = object;
  return object ? 0 : ENOMEM;
}

REPLACEABLE void *memalign(size_t alignment, size_t bytes) { return aligned_alloc(alignment, bytes); }
REPLACEABLE void *valloc(size_t bytes) { return aligned_alloc(4096, bytes); }
REPLACEABLE size_t malloc_usable_size(void *object) { return object ? header_of(object)->capacity : 0; }

/* The names by which the C library calls these. */
void *__libc_malloc(size_t bytes) { return malloc(bytes); }
void *__libc_calloc(size_t count, size_t size) { return calloc(count, size); }
void __libc_free(void *object) { free(object); }
