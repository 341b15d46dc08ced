import { MOST_THREADS } from './abi.ts';

/** What a thread can wait for, in the order of the runtime's `enum floe_wait`, and then ours. */
export const WAITS = [
  'mutex',
  'condition variable',
  'barrier',
  'read-write lock',
  'spin lock',
  'semaphore',
  'once control',
  'stream',
  'thread',
  'time',
  'nothing',
] as const;

export interface WaitingThread {
  /** `main` is 0, and the rest are numbered as they are created. */
  thread: number;
  wait: (typeof WAITS)[number];
  /** Its address, or the number of a thread. */
  object: number;
}

export const State = { Vacant: 0, Ready: 1, Asleep: 2 } as const;

/** A context is a worker of the host, which runs one of the program's threads after another. */
const COLUMNS = [
  'state',
  'thread',
  'launch',
  'bell',
  'rings',
  'deadlineMs',
  'notBeforeNs',
  'wait',
  'object',
] as const;
const HEADER = [
  'contexts',
  'startMs',
  'startWallMs',
  'clockNs',
  'inboxRings',
  'admitted',
  'arrived',
] as const;
const ROWS = MOST_THREADS + 1;
const FLAG_BYTES = 8 * ROWS;

type Arrays<Names extends readonly string[]> = Record<Names[number], Float64Array>;

/**
 * A node's scheduling state. It is private to the node, like a processor's registers, and only the
 * context whose turn it is may change it.
 */
export class ThreadTable {
  /** A value for each context. */
  readonly of: Arrays<typeof COLUMNS>;
  /** One value each. */
  readonly node: Arrays<typeof HEADER>;
  /** A ring of the threads that have arrived and have no context yet. */
  readonly arrivals: Float64Array;
  private readonly turns: Int32Array;
  private readonly booted: Int32Array;

  constructor(
    readonly buffer = new SharedArrayBuffer(
      FLAG_BYTES + 8 * (HEADER.length + ROWS * (COLUMNS.length + 1)),
    ),
  ) {
    let used = FLAG_BYTES;
    const take = (length: number) =>
      new Float64Array(buffer, (used += 8 * length) - 8 * length, length);
    const arrays = <Names extends readonly string[]>(names: Names, length: number) =>
      Object.fromEntries(names.map((name) => [name, take(length)])) as Arrays<Names>;
    this.turns = new Int32Array(buffer, 0, ROWS);
    this.booted = new Int32Array(buffer, 4 * ROWS, ROWS);
    this.of = arrays(COLUMNS, ROWS);
    this.node = arrays(HEADER, 1);
    this.arrivals = take(ROWS);
  }

  get contexts(): number {
    return this.node.contexts[0]!;
  }

  announceBoot(context: number): void {
    raise(this.booted, context);
  }

  awaitBoot(context: number, patienceMs: number): boolean {
    return Atomics.wait(this.booted, context, 0, patienceMs) !== 'timed-out';
  }

  giveTurn(context: number): void {
    raise(this.turns, context);
  }

  awaitTurn(context: number): void {
    while (Atomics.exchange(this.turns, context, 0) === 0) Atomics.wait(this.turns, context, 0);
  }

  waiting(): WaitingThread[] {
    const { state, thread, wait, object } = this.of;
    return Array.from({ length: this.contexts }, (_, context) => context)
      .filter((context) => state[context] === State.Asleep)
      .map((context) => ({
        thread: thread[context]!,
        wait: WAITS[wait[context]!]!,
        object: object[context]!,
      }));
  }
}

function raise(flags: Int32Array, index: number): void {
  Atomics.store(flags, index, 1);
  Atomics.notify(flags, index);
}
