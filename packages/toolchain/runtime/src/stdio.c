/*
 * The C library was built without locks. The linker sends each call of a function that is wrapped
 * here to the wrapper, the library's own calls included: printf arrives as vfprintf.
 */
#include <stdarg.h>
#include <stdio.h>
#include <wasi/api.h>
#include "mutex.h"

/* Streams share these by their descriptors. Each is recursive. */
#define STREAM_LOCKS 16
static struct mutex stream_locks[STREAM_LOCKS], stream_list_lock;

static struct mutex *lock_of(FILE *stream) {
  int saved = errno;
  struct mutex *mutex = &stream_locks[(unsigned)fileno(stream) % STREAM_LOCKS];
  errno = saved;
  return mutex;
}

static struct mutex *enter(struct mutex *mutex) {
  if (mutex_attempt(mutex)) return mutex;
  if (mutex->holder == own_mark) mutex->extra_depth++;
  else mutex_acquire(mutex, (struct wait){WAIT_STREAM, mutex}, TALLY_NOTHING);
  return mutex;
}

static void depart(struct mutex **held) {
  if (!*held) return;
  if ((*held)->extra_depth > 0) (*held)->extra_depth--;
  else mutex_release(*held);
}

/* sprintf and sscanf make a stream on the caller's stack, which no other thread can see. */
static struct mutex *enter_stream(FILE *stream) {
  char *frame = __builtin_frame_address(0);
  int is_private = (char *)stream >= frame && (char *)stream < (char *)&own_mark;
  return is_private ? NULL : enter(lock_of(stream));
}

#define WRAP(type, name, parameters, arguments, entry) \
  type __real_##name parameters;                       \
  type __wrap_##name parameters {                      \
    __attribute__((cleanup(depart))) struct mutex *held = entry; \
    return __real_##name arguments;                    \
  }

WRAP(int, vfprintf, (FILE *f, const char *format, va_list list), (f, format, list), enter_stream(f))
WRAP(int, vfscanf, (FILE *f, const char *format, va_list list), (f, format, list), enter_stream(f))
WRAP(int, fputs, (const char *text, FILE *f), (text, f), enter_stream(f))
WRAP(int, puts, (const char *text), (text), enter_stream(stdout))
WRAP(int, fputc, (int c, FILE *f), (c, f), enter_stream(f))
WRAP(int, putc, (int c, FILE *f), (c, f), enter_stream(f))
WRAP(int, putchar, (int c), (c), enter_stream(stdout))
WRAP(void, perror, (const char *text), (text), enter_stream(stderr))
WRAP(size_t, fwrite, (const void *from, size_t size, size_t n, FILE *f), (from, size, n, f), enter_stream(f))
WRAP(size_t, fread, (void *to, size_t size, size_t n, FILE *f), (to, size, n, f), enter_stream(f))
WRAP(char *, fgets, (char *to, int room, FILE *f), (to, room, f), enter_stream(f))
WRAP(int, fgetc, (FILE *f), (f), enter_stream(f))
WRAP(int, getc, (FILE *f), (f), enter_stream(f))
WRAP(int, getchar, (void), (), enter_stream(stdin))
WRAP(int, ungetc, (int c, FILE *f), (c, f), enter_stream(f))
WRAP(ssize_t, getdelim, (char **to, size_t *room, int end, FILE *f), (to, room, end, f), enter_stream(f))
WRAP(int, fseek, (FILE *f, long offset, int from), (f, offset, from), enter_stream(f))
WRAP(int, fseeko, (FILE *f, off_t offset, int from), (f, offset, from), enter_stream(f))
WRAP(long, ftell, (FILE *f), (f), enter_stream(f))
WRAP(off_t, ftello, (FILE *f), (f), enter_stream(f))
WRAP(void, rewind, (FILE *f), (f), enter_stream(f))
WRAP(int, fflush, (FILE *f), (f), enter_stream(f ? f : stdout))

/*
 * freopen asks for the new file to be given the stream's old descriptor. But each node prints what
 * is written to 1 and 2 without asking anybody, so here the stream takes the new descriptor instead.
 */
struct stream_head {
  void *buffers_and_methods[14];
  int descriptor;
};
static _Thread_local struct stream_head *reopening;

int __wrap___wasilibc_fd_renumber(int fresh, int old) {
  if (!reopening || reopening->descriptor != old) return errno = ENOTSUP, -1;
  __wasi_errno_t ignored __attribute__((unused)) = __wasi_fd_close(old);
  reopening->descriptor = fresh;
  return 0;
}

WRAP(FILE *, freopen, (const char *path, const char *mode, FILE *f), (path, mode, f), (reopening = (void *)f, enter_stream(f)))

/* The list of open streams. */
FILE **__real___ofl_lock(void);
FILE **__wrap___ofl_lock(void) {
  enter(&stream_list_lock);
  return __real___ofl_lock();
}

void __wrap___ofl_unlock(void) { depart(&(struct mutex *){&stream_list_lock}); }

void flockfile(FILE *stream) { enter(lock_of(stream)); }
void funlockfile(FILE *stream) { depart(&(struct mutex *){lock_of(stream)}); }

int ftrylockfile(FILE *stream) {
  struct mutex *mutex = lock_of(stream);
  if (mutex_attempt(mutex)) return 0;
  if (mutex->holder != own_mark) return -1;
  mutex->extra_depth++;
  return 0;
}
