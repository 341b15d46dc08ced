/* Paths go to the user's side as they were written. That is where they are kept inside the working folder. */
#include <stddef.h>
#include <wasi/libc-nocwd.h>

#define FOLDER 3

int __wrap___wasilibc_open_nomode(const char *path, int flags) { return __wasilibc_nocwd_openat_nomode(FOLDER, path, flags); }
int __wrap_open(const char *path, int flags, ...) { return __wrap___wasilibc_open_nomode(path, flags); }

int __wrap___wasilibc_find_relpath(const char *path, const char **prefix, char **relative, size_t room) {
  *prefix = "";
  *relative = (char *)path;
  return FOLDER;
}

/* The C library keeps a table of folders, which would be filled before any descriptor is closed. */
void __wrap___wasilibc_populate_preopens(void) {}
