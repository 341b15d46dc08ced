/** WASI's numbers for the errors that a file call can give. */
export const Errno = {
  OK: 0,
  EACCES: 2,
  EBADF: 8,
  EEXIST: 20,
  EFBIG: 22,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  ENAMETOOLONG: 37,
  ENOENT: 44,
  ENOSPC: 51,
  ENOTDIR: 54,
  ENOTEMPTY: 55,
  ENOTSUP: 58,
  EPERM: 63,
  EROFS: 69,
  ESPIPE: 70,
} as const;

export const errnoNamed = (name: string): number =>
  (Errno as Record<string, number>)[name] ?? Errno.EIO;
