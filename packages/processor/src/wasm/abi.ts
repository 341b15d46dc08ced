/** What an instrumented C program and the processor that runs it agree on. */
import { MAILBOX_BYTES } from '../node-memory.ts';

export const ADDRESS_SPACE_BYTES = 2 ** 32;
/** Nothing lies below this, so that a null pointer faults even with an offset. */
export const FIRST_ADDRESS = 2 ** 16;
/** `errno` has the largest block to itself. It is never mapped, and each thread sees its own there. */
export const ERRNO_BYTES = 2 ** 14;
/** The runtime's `pthread_create` refuses to go past this. */
export const MOST_THREADS = 1024;

/** Addresses in the node's own memory. */
export const Register = {
  /**
   * A 64-bit word that the program adds to as it runs. The top half counts instructions and
   * accesses down to the next poll, and the two quarters below count reads and writes up.
   */
  fuel: MAILBOX_BYTES,
  /** Holds the value of an access that missed or straddles two blocks. */
  scratch: MAILBOX_BYTES + 8,
} as const;

/**
 * What the instrumenter's code calls, each with its number of 32-bit parameters and results. These
 * are not part of the stored format, since a program is instrumented afresh for each run.
 */
export const PROCESSOR_CALLS = {
  /** Takes an address and a size, and returns where in the node's memory the value is. */
  load: [2, 1],
  /** Stores what is in the scratch register. */
  store: [2, 0],
  /** As `load`, for an access that also writes. */
  own: [2, 1],
  copy: [3, 0],
  fill: [3, 0],
  poll: [0, 0],
  overflow: [0, 0],
  /** Takes the place of a loop that does nothing, for ever. */
  hang: [0, 0],
  /** Takes an address, a size and the number of the call that allocated it, and returns the address. */
  allocated: [3, 1],
} as const;
export type ProcessorCall = keyof typeof PROCESSOR_CALLS;

/** The calls of WASI that a program may import. */
export const WASI_CALLS = [
  ...(['args_get', 'args_sizes_get', 'environ_get', 'environ_sizes_get'] as const),
  ...(['clock_res_get', 'clock_time_get', 'proc_exit', 'random_get', 'sched_yield'] as const),
  ...(['fd_close', 'fd_datasync', 'fd_pread', 'fd_pwrite', 'fd_read', 'fd_seek'] as const),
  ...(['fd_sync', 'fd_tell', 'fd_write', 'fd_fdstat_get', 'fd_fdstat_set_flags'] as const),
  ...(['fd_filestat_get', 'fd_filestat_set_size', 'path_open', 'path_filestat_get'] as const),
  ...([
    'path_create_directory',
    'path_remove_directory',
    'path_rename',
    'path_unlink_file',
  ] as const),
];

export interface Segment {
  address: number;
  bytes: Uint8Array;
}

/** What must be in shared memory before `main`, and where the rest may go. */
export interface Image {
  segments: Segment[];
  /** The first values of the `_Thread_local` variables. */
  threadLocals: Uint8Array;
  errnoAddress: number;
  /** Where the static variables end. */
  endAddress: number;
}

/** An instrumented module's exports. */
export interface Exports {
  __floe_main(): void;
  __floe_thread(launch: number): void;
  functions: { get(index: number): ((...values: number[]) => unknown) | null };
  stackPointer: { value: number };
  stackLimit: { value: number };
  threadLocals: { value: number };
}
