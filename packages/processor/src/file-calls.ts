/** What a C program asks of the files and standard input of the user who runs it. */

export type FileCall =
  | {
      op: 'open';
      path: string;
      read: boolean;
      write: boolean;
      create: boolean;
      exclusive: boolean;
      truncate: boolean;
      append: boolean;
    }
  /** With no `position`, these use the file's own and move it. */
  | { op: 'read'; fd: number; length: number; position: number | null }
  | { op: 'write'; fd: number; data: Uint8Array; position: number | null }
  | { op: 'seek'; fd: number; offset: number; from: 'start' | 'here' | 'end' }
  | { op: 'resize'; fd: number; size: number }
  | { op: 'close' | 'describe'; fd: number }
  | { op: 'look-up' | 'unlink' | 'mkdir' | 'rmdir'; path: string }
  | { op: 'rename'; path: string; to: string };

export interface FileReply {
  /** A POSIX name, such as `ENOENT`. */
  error?: string | undefined;
  /** A descriptor, count, position or size. */
  value: number;
  data?: Uint8Array | undefined;
  type?: 'file' | 'folder' | 'stream' | undefined;
}

/** The most that one call reads or writes. */
export const MOST_FILE_CALL_BYTES = 2 ** 20;
/** Descriptor 3 stands for the working folder, as WASI requires. */
export const FOLDER_FD = 3;
