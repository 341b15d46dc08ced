/** WASI's file calls. The machine has no disk, so all but printing is done where the user is. */
import { StringDecoder } from 'node:string_decoder';
import { FOLDER_FD, MOST_FILE_CALL_BYTES, type FileCall, type FileReply } from '../file-calls.ts';
import { Errno, errnoNamed } from './errno.ts';
import type { Kernel } from './kernel.ts';

const FileType = { terminal: 2, folder: 3, file: 4, stream: 0 } as const;
const Right = { read: 1n << 1n, seek: 1n << 2n, tell: 1n << 5n, write: 1n << 6n } as const;
const ALL_RIGHTS = (1n << 28n) - 1n;
const Open = { create: 1, exclusive: 4, truncate: 8 } as const;
const APPEND = 1;
const LONGEST_PATH = 4096;
const STREAMS = [undefined, 'stdout', 'stderr'] as const;

export function fileCalls({ core, accesses }: Kernel) {
  const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };

  const ask = (call: FileCall, use?: (reply: FileReply) => void): number => {
    const reply = core.fileCall(call);
    if (reply.error !== undefined) return errnoNamed(reply.error);
    use?.(reply);
    return Errno.OK;
  };
  const setLongs = (address: number, ...values: bigint[]) =>
    accesses.write(address, new Uint8Array(BigUint64Array.from(values).buffer));
  const pathAt = (address: number, length: number) =>
    accesses.text(address, Math.min(length >>> 0, LONGEST_PATH + 1));

  /** The buffers of an `iovec` list, cut short at the most that one call moves. */
  function buffersAt(list: number, count: number) {
    let room = MOST_FILE_CALL_BYTES;
    return Array.from({ length: count }, (_, index) => {
      const entry = accesses.view(list + 8 * index, 8);
      const length = Math.min(entry.getUint32(4, true), room);
      room -= length;
      return { address: entry.getUint32(0, true), length };
    });
  }

  function read(fd: number, list: number, count: number, position: number | null, out: number) {
    const buffers = buffersAt(list, count);
    const length = buffers.reduce((sum, buffer) => sum + buffer.length, 0);
    return ask({ op: 'read', fd, length, position }, ({ data = new Uint8Array() }) => {
      let done = 0;
      for (const buffer of buffers)
        accesses.write(buffer.address, data.subarray(done, (done += buffer.length)));
      accesses.setWords(out, data.length);
    });
  }

  function write(fd: number, list: number, count: number, position: number | null, out: number) {
    const data = Buffer.concat(
      buffersAt(list, count).map(({ address, length }) =>
        accesses.read(address, new Uint8Array(length)),
      ),
    );
    const stream = STREAMS[fd];
    if (!stream)
      return ask({ op: 'write', fd, data: new Uint8Array(data), position }, ({ value }) =>
        accesses.setWords(out, value),
      );
    if (data.length > 0) core.note({ kind: 'print', stream, text: decoders[stream].write(data) });
    accesses.setWords(out, data.length);
    return Errno.OK;
  }

  const seek = (fd: number, offset: bigint, whence: number, out: number) => {
    const from = (['start', 'here', 'end'] as const)[whence];
    if (!from) return Errno.EINVAL;
    return ask({ op: 'seek', fd, offset: Number(offset), from }, ({ value }) =>
      setLongs(out, BigInt(value)),
    );
  };

  /** A `filestat`: device, inode, type, links, size and three times. */
  const setStatus =
    (out: number) =>
    ({ type = 'file', value }: FileReply) =>
      setLongs(out, 0n, 0n, BigInt(FileType[type]), 1n, BigInt(value), 0n, 0n, 0n);

  /** An `fdstat`: type and flags, then rights. */
  function describe(fd: number, out: number): number {
    const set = (type: number, rights: bigint) => setLongs(out, BigInt(type), rights, ALL_RIGHTS);
    // Output passes for a terminal, so that it comes a line at a time and a crash loses none.
    if (STREAMS[fd]) set(FileType.terminal, ALL_RIGHTS & ~(Right.seek | Right.tell));
    else if (fd === FOLDER_FD) set(FileType.folder, ALL_RIGHTS);
    else return ask({ op: 'describe', fd }, ({ type = 'file' }) => set(FileType[type], ALL_RIGHTS));
    return Errno.OK;
  }

  const onPath = (op: 'unlink' | 'mkdir' | 'rmdir') => (_: number, path: number, length: number) =>
    ask({ op, path: pathAt(path, length) });
  const checkOpen = (fd: number) => ask({ op: 'describe', fd });

  return {
    fd_read: (fd: number, list: number, count: number, out: number) =>
      read(fd, list, count, null, out),
    fd_pread: (fd: number, list: number, count: number, position: bigint, out: number) =>
      read(fd, list, count, Number(position), out),
    fd_write: (fd: number, list: number, count: number, out: number) =>
      write(fd, list, count, null, out),
    fd_pwrite: (fd: number, list: number, count: number, position: bigint, out: number) =>
      write(fd, list, count, Number(position), out),
    fd_seek: seek,
    fd_tell: (fd: number, out: number) => seek(fd, 0n, 1, out),
    fd_close: (fd: number) => ask({ op: 'close', fd }),
    // Writes go straight to the user's file, so there is nothing to flush.
    fd_sync: checkOpen,
    fd_datasync: checkOpen,
    fd_fdstat_get: describe,
    fd_fdstat_set_flags: () => Errno.ENOTSUP,
    fd_filestat_get: (fd: number, out: number) => ask({ op: 'describe', fd }, setStatus(out)),
    fd_filestat_set_size: (fd: number, size: bigint) =>
      ask({ op: 'resize', fd, size: Number(size) }),

    path_open(...values: [number, number, number, number, number, bigint, bigint, number, number]) {
      const [, , path, length, flags, rights, , fdFlags, out] = values;
      const call: FileCall = {
        op: 'open',
        path: pathAt(path, length),
        read: (rights & Right.read) !== 0n,
        write: (rights & Right.write) !== 0n,
        create: (flags & Open.create) !== 0,
        exclusive: (flags & Open.exclusive) !== 0,
        truncate: (flags & Open.truncate) !== 0,
        append: (fdFlags & APPEND) !== 0,
      };
      return ask(call, ({ value }) => accesses.setWords(out, value));
    },
    path_filestat_get: (_fd: number, _flags: number, path: number, length: number, out: number) =>
      ask({ op: 'look-up', path: pathAt(path, length) }, setStatus(out)),
    path_unlink_file: onPath('unlink'),
    path_create_directory: onPath('mkdir'),
    path_remove_directory: onPath('rmdir'),
    path_rename(...values: [number, number, number, number, number, number]) {
      const [, path, length, , to, toLength] = values;
      return ask({ op: 'rename', path: pathAt(path, length), to: pathAt(to, toLength) });
    },
  };
}
