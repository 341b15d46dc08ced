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
    const reply = core.caller.askForFile(call);
    if (reply.error !== undefined) return errnoNamed(reply.error);
    use?.(reply);
    return Errno.OK;
  };
  const setLongs = (address: number, ...values: bigint[]) =>
    accesses.write(address, new Uint8Array(BigUint64Array.from(values).buffer));
  const pathAt = (address: number, length: number) =>
    accesses.text(address, Math.min(length >>> 0, LONGEST_PATH + 1));

  const buffersAt = (list: number, count: number) =>
    Array.from({ length: count }, (_, index) => ({
      address: accesses.word(list + 8 * index),
      length: accesses.word(list + 8 * index + 4),
    }));

  /** Moves `length` bytes in as many calls as it takes, and stops at the first that falls short. */
  function inPieces(length: number, out: number, move: (done: number, most: number) => FileReply) {
    let done = 0;
    for (let short = false; done < length && !short;) {
      const most = Math.min(length - done, MOST_FILE_CALL_BYTES);
      const { error, value } = move(done, most);
      if (error !== undefined && done === 0) return errnoNamed(error);
      done += value;
      short = value < most;
    }
    accesses.setWords(out, done);
    return Errno.OK;
  }

  function read(fd: number, list: number, count: number, start: number | null, out: number) {
    const buffers = buffersAt(list, count);
    const total = buffers.reduce((sum, { length }) => sum + length, 0);
    return inPieces(total, out, (done, length) => {
      const position = start === null ? null : start + done;
      const { error, data = new Uint8Array() } = core.caller.askForFile({
        op: 'read',
        fd,
        length,
        position,
      });
      let from = -done;
      for (const { address, length } of buffers) {
        const skipped = Math.max(0, -from);
        accesses.write(
          address + skipped,
          data.subarray(from + skipped, Math.max(0, (from += length))),
        );
      }
      return { error, value: data.length };
    });
  }

  function write(fd: number, list: number, count: number, start: number | null, out: number) {
    const whole = Buffer.concat(
      buffersAt(list, count).map(({ address, length }) =>
        accesses.read(address, new Uint8Array(length)),
      ),
    );
    const stream = STREAMS[fd];
    return inPieces(whole.length, out, (done, length) => {
      const data = new Uint8Array(whole.subarray(done, done + length));
      if (!stream)
        return core.caller.askForFile({
          op: 'write',
          fd,
          data,
          position: start === null ? null : start + done,
        });
      core.caller.note({ kind: 'print', stream, text: decoders[stream].write(Buffer.from(data)) });
      return { value: length };
    });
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
