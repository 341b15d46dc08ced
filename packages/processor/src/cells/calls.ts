/** What a program's thread asks of write-once memory. A blocking read of one cell is an ordinary miss. */
import type { WaitReason } from '../mailbox.ts';

/** The most cells in one call, and so the most reads that one access can have outstanding. */
export const MOST_AT_ONCE = 16_384;

/** Why a processor waits, if it is for a cell that the program has no name for. */
export type Synchronising = Extract<WaitReason, { lock: number } | { barrier: number }>;

export type CellCall =
  | { kind: 'prefetch'; first: number; count: number }
  | { kind: 'write'; first: number; values: ArrayLike<number> }
  /** Answered with a cell that has been written. */
  | { kind: 'any'; cells: number[] }
  /** Answered with the time of the latest write. */
  | { kind: 'all'; cells: number[]; reason: Synchronising }
  /** Answered with the old word. */
  | { kind: 'swap'; location: number; word: number };
