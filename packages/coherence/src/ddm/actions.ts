/** What the controller of a memory or a directory can do. Each sits on the bus above it. */
import type { Counters } from '../protocol.ts';
import type { Cargo, Command, Downward, Transaction } from './messages.ts';

/** What a controller keeps for an item, beside its state. */
export interface Notes {
  /** The read that a directory waits for will be followed by an erase. */
  toWrite: boolean;
  /** What a memory has read for a write, until its erase has won. */
  data?: Uint8Array | undefined;
}

export interface Context {
  counters: Counters;
  /** What came with the event. */
  cargo: Cargo;
  line: Notes;
  /** Queues a transaction for the bus above. One that needs data and has none waits for a `Value`. */
  above(
    kind: Transaction['kind'],
    extras?: Pick<Transaction, 'data' | 'refusals' | 'toWrite'>,
  ): void;
  /** Sends to the leaf, or to the bus below. */
  below(kind: Command | Downward, extras?: Pick<Cargo, 'data' | 'refusals'>): void;
}

/** The events of a transaction on the bus above. */
export const snooped = {
  Read: '`r`, for which another subsystem or none is selected',
  ReadSelected: '`r`, for which this subsystem is selected',
  Erase: '`e`',
  Data: '`d`',
  Exclusive: '`x`',
  Out: '`o`: carries an evicted copy, and stops on meeting another',
  Inject: '`i`, for which another subsystem or none is selected',
  InjectSelected: '`i`, for which this subsystem has room and is selected',
  Leave: '`l`, for which another subsystem or none is selected',
  LeaveSelected: '`l`, for which this subsystem is selected',
  Up: '`u`: carries an item that is leaving',
};

export type Snooped = keyof typeof snooped;

export function readAbove(context: Context): void {
  context.above('Read', context.line.toWrite ? { toWrite: true } : {});
}

export function readToWriteAbove(context: Context): void {
  context.above('Read', { toWrite: true });
}

export function eraseAbove(context: Context): void {
  context.above('Erase');
}

export function dataAbove(context: Context): void {
  context.above('Data', { data: context.cargo.data });
}

export function outAbove(context: Context): void {
  context.above('Out', { data: context.cargo.data });
}

export function injectAbove(context: Context): void {
  context.above('Inject', { data: context.cargo.data, refusals: context.cargo.refusals ?? 0 });
}

export function passInjectOn(context: Context): void {
  context.counters.refusals++;
  context.above('Inject', { data: context.cargo.data, refusals: context.cargo.refusals! + 1 });
}

export function upAbove(context: Context): void {
  context.above('Up', { data: context.cargo.data });
}

export function countRetry({ counters }: Context): void {
  counters.retries!++;
}

// A directory's alone.

export function readBelow(context: Context): void {
  context.below('Read');
}

export function eraseBelow(context: Context): void {
  context.below('Erase');
}

export function dataBelow(context: Context): void {
  context.below('Data', { data: context.cargo.data });
}

export function exclusiveBelow(context: Context): void {
  context.below('Exclusive');
}

export function injectBelow(context: Context): void {
  context.below('Inject', { data: context.cargo.data, refusals: context.cargo.refusals ?? 0 });
}

export function leaveBelow(context: Context): void {
  context.below('Leave');
}

/** The directories further up must hear of the write too, even if they know of the read. */
export function claim(context: Context): void {
  if (context.line.toWrite) return;
  context.line.toWrite = true;
  readAbove(context);
}

export function countCombined({ counters }: Context): void {
  counters.combinedReads!++;
}

export function countDirectoryEviction({ counters }: Context): void {
  counters.directoryEvictions!++;
}

// A memory's alone.

export function giveCopy(context: Context): void {
  context.below('Copy', { data: context.cargo.data });
}

export function buffer(context: Context): void {
  context.line.data = context.cargo.data;
}

export function giveBuffered(context: Context): void {
  context.below('OnlyCopy', { data: context.line.data });
}

export function clearBuffer(context: Context): void {
  context.line.data = undefined;
}

export function install(context: Context): void {
  context.counters.relocations++;
  context.below('Install', { data: context.cargo.data });
}

export function grant(context: Context): void {
  context.below('Grant');
}

export function go(context: Context): void {
  context.below('Go');
}

export function invalidate(context: Context): void {
  context.below('Invalidate');
}

export function askForValue(context: Context): void {
  context.below('Supply');
}

export function takeValue(context: Context): void {
  context.below('Surrender');
}

export function countInvalidation({ counters }: Context): void {
  counters.invalidations++;
}

export function countEviction({ counters }: Context): void {
  counters.evictions++;
}
