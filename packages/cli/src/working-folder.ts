/** The files of a C program: those under the folder that it was run from, and no others. */
import * as fs from 'node:fs';
import { devNull } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { FOLDER_FD, type FileCall, type FileReply } from '@floe/machine';
import type { StandardInput } from './standard-input.ts';

const MOST_OPEN = 1000;
const { O_APPEND, O_CREAT, O_EXCL, O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } =
  fs.constants;

interface OpenFile {
  handle: number;
  position: number;
  append: boolean;
}

const refusal = (code: string) => Object.assign(new Error(code), { code });
const DONE = { value: 0 };

export class WorkingFolder {
  private readonly open = new Map<number, OpenFile>();

  /** `outside` is told of each path that is refused for lying elsewhere. */
  constructor(
    private readonly root: string,
    private readonly input: StandardInput,
    private readonly outside: (path: string) => void,
  ) {}

  async serve(call: FileCall): Promise<FileReply> {
    try {
      const isStandard = 'fd' in call && call.fd < FOLDER_FD;
      return isStandard ? await this.serveStandard(call) : this.serveFile(call);
    } catch (error) {
      return { error: (error as NodeJS.ErrnoException).code ?? 'EIO', value: 0 };
    }
  }

  close(): void {
    for (const { handle } of this.open.values()) fs.closeSync(handle);
    this.open.clear();
    this.input.close();
  }

  private async serveStandard(call: FileCall): Promise<FileReply> {
    if (call.op === 'read' && call.fd === 0)
      return { ...DONE, data: await this.input.read(call.length) };
    if (call.op === 'close' || call.op === 'describe') return { ...DONE, type: 'stream' };
    throw refusal(call.op === 'seek' ? 'ESPIPE' : 'EBADF');
  }

  private serveFile(call: FileCall): FileReply {
    switch (call.op) {
      case 'open':
        return { value: this.openFile(call) };
      case 'look-up':
        return statusOf(fs.statSync(this.inside(call.path)));
      case 'unlink':
      case 'mkdir':
      case 'rmdir':
        fs[`${call.op}Sync`](this.entry(call.path));
        return DONE;
      case 'rename':
        fs.renameSync(this.entry(call.path), this.entry(call.to));
        return DONE;
      default:
        return this.serveOpen(call);
    }
  }

  private serveOpen(call: Extract<FileCall, { fd: number }>): FileReply {
    const file = this.open.get(call.fd);
    if (!file) throw refusal('EBADF');
    const { handle } = file;
    switch (call.op) {
      case 'read': {
        const data = new Uint8Array(call.length);
        const count = fs.readSync(handle, data, 0, call.length, call.position ?? file.position);
        if (call.position === null) file.position += count;
        return { ...DONE, data: data.slice(0, count) };
      }
      case 'write': {
        const at = file.append ? fs.fstatSync(handle).size : (call.position ?? file.position);
        const count = fs.writeSync(handle, call.data, 0, call.data.length, at);
        if (call.position === null) file.position = at + count;
        return { value: count };
      }
      case 'seek': {
        const origin = { start: 0, here: file.position, end: fs.fstatSync(handle).size }[call.from];
        if (origin + call.offset < 0) throw refusal('EINVAL');
        return { value: (file.position = origin + call.offset) };
      }
      case 'resize':
        fs.ftruncateSync(handle, call.size);
        return DONE;
      case 'describe':
        return statusOf(fs.fstatSync(handle));
      case 'close':
        this.open.delete(call.fd);
        fs.closeSync(handle);
        return DONE;
    }
  }

  private openFile(call: FileCall & { op: 'open' }): number {
    if (this.open.size >= MOST_OPEN) throw refusal('EMFILE');
    const access = call.write ? (call.read ? O_RDWR : O_WRONLY) : O_RDONLY;
    const flags =
      (call.create ? O_CREAT : 0) |
      (call.exclusive ? O_EXCL : 0) |
      (call.truncate ? O_TRUNC : 0) |
      (call.append ? O_APPEND : 0);
    // All links that lead anywhere have been followed, and a pipe must not hold up the launcher.
    const handle = fs.openSync(
      this.inside(call.path),
      access | flags | O_NOFOLLOW | O_NONBLOCK,
      0o666,
    );
    let fd = FOLDER_FD + 1;
    while (this.open.has(fd)) fd++;
    this.open.set(fd, { handle, position: 0, append: call.append });
    return fd;
  }

  /** The file that a path leads to, through any links. */
  private inside(path: string): string {
    if (path === '/dev/null') return devNull;
    const wanted = resolve(this.root, path);
    return fs.existsSync(wanted) && path !== ''
      ? this.checked(path, fs.realpathSync(wanted))
      : this.entry(path);
  }

  /** The entry that a path names in its folder, even if that is a link. */
  private entry(path: string): string {
    if (path === '') throw refusal('ENOENT');
    const wanted = resolve(this.root, path);
    if (!fs.existsSync(dirname(wanted))) this.checked(path, wanted);
    return this.checked(path, join(fs.realpathSync(dirname(wanted)), basename(wanted)));
  }

  private checked(path: string, real: string): string {
    const steps = relative(fs.realpathSync(this.root), real);
    if (steps.split(sep)[0] !== '..' && !isAbsolute(steps)) return real;
    this.outside(path);
    throw refusal('EACCES');
  }
}

const statusOf = (status: fs.Stats): FileReply => ({
  value: status.size,
  type: status.isDirectory() ? 'folder' : 'file',
});
