/* Paths go to the user's side as they were written. That is where they are kept inside the working folder. */
#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <sys/mman.h>
#include <wasi/libc-nocwd.h>

#define FOLDER 3

/* On Unix the three modes of access are 0, 1 and 2, and old programs write them so. Here each has a bit. */
static int with_access(int flags) {
  if (flags & O_ACCMODE) return flags;
  return flags == 1 ? O_WRONLY : flags == 2 ? O_RDWR : flags | O_RDONLY;
}

int __wrap___wasilibc_open_nomode(const char *path, int flags) {
  return __wasilibc_nocwd_openat_nomode(FOLDER, path, with_access(flags));
}
int __wrap_open(const char *path, int flags, ...) { return __wrap___wasilibc_open_nomode(path, flags); }

int __wrap___wasilibc_find_relpath(const char *path, const char **prefix, char **relative, size_t room) {
  *prefix = "";
  *relative = (char *)path;
  return FOLDER;
}

/* A mapped file is only a copy, so writes to it would be lost. */
void *__real_mmap(void *, size_t, int, int, int, off_t);
void *__wrap_mmap(void *address, size_t bytes, int protection, int flags, int fd, off_t offset) {
  if (!(flags & MAP_SHARED) || flags & MAP_ANONYMOUS || !(protection & PROT_WRITE))
    return __real_mmap(address, bytes, protection, flags, fd, offset);
  errno = ENODEV;
  return MAP_FAILED;
}

/* The C library keeps a table of folders, which would be filled before any descriptor is closed. */
void __wrap___wasilibc_populate_preopens(void) {}
