/**
 * Where a program's thread and its node's main thread take turns. The thread writes a call, hands
 * over and blocks; the main thread writes the answer and hands back. Only the turn is atomic, and
 * its hand-over orders all other accesses to the shared buffer.
 */
import { availableParallelism } from 'node:os';
import type { FileCall } from './file-calls.ts';
import { MAILBOX_BYTES } from './node-memory.ts';
import type { Thrown } from './program.ts';

export const Op = {
  ReadMiss: 0,
  WriteMiss: 1,
  FetchAheadToRead: 2,
  FetchAheadToWrite: 3,
  Sleep: 4,
  Yield: 5,
  /** These three wait in the message port of the worker that `block` gives. */
  Note: 6,
  Niu: 7,
  EndHandler: 8,
  TestAndSet: 9,
  /** So does this. */
  Ask: 10,
} as const;
export type Op = (typeof Op)[keyof typeof Op];

/** The rare calls, which carry more than numbers. */
export type Note =
  | { kind: 'loaded' }
  | { kind: 'print'; stream: 'stdout' | 'stderr'; text: string }
  | { kind: 'mark'; measuring: boolean; wallMs: number }
  | { kind: 'finished'; output: string | undefined; wallMs: number }
  | { kind: 'barrier'; number?: number }
  /** The result has come, in a program that ends when nothing is left to run. */
  | { kind: 'result' }
  | { kind: 'verified' }
  | { kind: 'threw'; during: 'run' | 'verify'; thrown: Thrown }
  /** Asks for one more worker. */
  | { kind: 'context' }
  | { kind: 'file'; call: FileCall }
  | { kind: 'exited'; status: number; wallMs: number }
  | { kind: 'crashed'; thread: number; cause: string; functions: number[]; exhausted: boolean };

/** A sleeper stays asleep while its node has this block, and the block begins with this word. */
export interface Watch {
  block: number;
  word: number;
}

/**
 * Why a processor sleeps: for the lock in a block, at the barrier with this number, from 1, for
 * any of some cells of the array that begins in a block, or because all the threads in its thread
 * table do.
 */
export type WaitReason =
  | { lock: number }
  | { barrier: number }
  | { cells: number; index: number; count: number }
  | 'threads';

const PROGRAM = 0;
const CONTROLLER = 1;

// Word numbers. The safepoint floor has a cache line to itself, since every loop reads it.
const CLOCK = 0;
const TURN = 2;
const OP = 3;
const BLOCK = 4;
const ARGUMENT = 5;
const WATCH_COUNT = 6;
const REASON = 7;
const PATIENCE = 8;
const INTERRUPTED = 10;
const INTERRUPTS_ENABLED = 11;
const HANDLER_DUE = 12;
const FAILED_ON = 13;
const CELL_INDEX = 14;
const CELL_COUNT = 15;
const FLOOR = 16;
const HELD_COUNT = 32;
const HELD = 33;
const WATCHES = 256;

const SPINS = availableParallelism() > 1 ? 5000 : 0;
const STOP_NOW = 2 ** 30;
const THREADS = -(2 ** 31);

export class Mailbox {
  readonly floor: Int32Array;
  private readonly words: Int32Array;
  private readonly clock: Float64Array;
  private readonly patience: Float64Array;
  private closed = false;

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer, 0, MAILBOX_BYTES / 4);
    this.clock = new Float64Array(buffer, 4 * CLOCK, 1);
    this.patience = new Float64Array(buffer, 4 * PATIENCE, 1);
    this.floor = this.words.subarray(FLOOR, FLOOR + 1);
  }

  /** The modelled time of the call, and then of the answer. */
  get timeNs(): number {
    return this.clock[0]!;
  }

  get op(): Op {
    return this.words[OP] as Op;
  }

  get block(): number {
    return this.words[BLOCK]!;
  }

  /** The span of a miss or a count of blocks, and then the answer. */
  get argument(): number {
    return this.words[ARGUMENT]!;
  }

  /** The word that made a test-and-set fail, or zero if the block has come. */
  get failedOn(): number {
    return this.words[FAILED_ON]!;
  }

  set failedOn(word: number) {
    this.words[FAILED_ON] = word;
  }

  get watches(): Watch[] {
    const { words } = this;
    return Array.from({ length: words[WATCH_COUNT]! }, (_, index) => ({
      block: words[WATCHES + 2 * index]!,
      word: words[WATCHES + 2 * index + 1]!,
    }));
  }

  /** The longest that a sleep may last. */
  get patienceMs(): number {
    return this.patience[0]!;
  }

  get reason(): WaitReason {
    const code = this.words[REASON]!;
    if (code === THREADS) return 'threads';
    const count = this.words[CELL_COUNT]!;
    if (count > 0) return { cells: code, index: this.words[CELL_INDEX]!, count };
    return code < 0 ? { barrier: -code } : { lock: code };
  }

  /** The blocks of the locks that the thread held when it last slept or finished. */
  get heldLocks(): number[] {
    return [...this.words.subarray(HELD, HELD + this.words[HELD_COUNT]!)];
  }

  get interruptsEnabled(): boolean {
    return Atomics.load(this.words, INTERRUPTS_ENABLED) === 1;
  }

  // The program's side

  /** Whether the turn has come back with a handler to run, and not with the call's answer. */
  get interrupted(): boolean {
    return this.words[INTERRUPTED] === 1;
  }

  /** Each side writes its flag and then reads the other's, so one of them always asks for the stop. */
  enableInterrupts(enabled: boolean): void {
    Atomics.store(this.words, INTERRUPTS_ENABLED, Number(enabled));
    if (enabled && Atomics.load(this.words, HANDLER_DUE) === 1) this.requestStop(true);
  }

  prepareSleep(watches: readonly Watch[], reason: WaitReason, patienceMs: number): void {
    const { words } = this;
    words[WATCH_COUNT] = watches.length;
    watches.forEach(({ block, word }, index) => {
      words[WATCHES + 2 * index] = block;
      words[WATCHES + 2 * index + 1] = word;
    });
    this.patience[0] = patienceMs;
    words[CELL_COUNT] = 0;
    if (reason === 'threads') words[REASON] = THREADS;
    else if ('cells' in reason) {
      words[REASON] = reason.cells;
      words[CELL_INDEX] = reason.index;
      words[CELL_COUNT] = reason.count;
    } else words[REASON] = 'lock' in reason ? reason.lock : -reason.barrier;
  }

  listHeldLocks(blocks: Iterable<number>): void {
    const listed = [...blocks].slice(0, WATCHES - HELD);
    this.words.set(listed, HELD);
    this.words[HELD_COUNT] = listed.length;
  }

  get stopRequested(): boolean {
    return Atomics.load(this.words, FLOOR) !== 0;
  }

  call(op: Op, timeNs: number, block: number, argument: number): void {
    const { words } = this;
    this.clock[0] = timeNs;
    words[OP] = op;
    words[BLOCK] = block;
    words[ARGUMENT] = argument;
    this.handTo(CONTROLLER);
    while (Atomics.load(words, TURN) === CONTROLLER) Atomics.wait(words, TURN, CONTROLLER);
  }

  // The controller's side

  get hasCall(): boolean {
    return Atomics.load(this.words, TURN) === CONTROLLER;
  }

  /** Blocks until there is a call, and says whether one came in time. */
  waitForCall(timeoutMs: number): boolean {
    // Most turns are shorter than the host takes to put this thread to sleep and wake it again.
    for (let spins = 0; spins < SPINS && !this.hasCall;) spins++;
    Atomics.wait(this.words, TURN, PROGRAM, timeoutMs);
    return this.hasCall;
  }

  onCall(then: () => void): void {
    const wait = Atomics.waitAsync(this.words, TURN, PROGRAM);
    // A wake-up can be left over from the call before, so look again.
    void Promise.resolve(wait.value).then(() => {
      if (this.closed) return;
      if (this.hasCall) then();
      else this.onCall(then);
    });
  }

  /** A wait that is never woken would keep the whole buffer alive. */
  close(): void {
    this.closed = true;
    Atomics.notify(this.words, TURN);
  }

  requestStop(requested: boolean): void {
    Atomics.store(this.words, FLOOR, requested ? STOP_NOW : 0);
  }

  answer(timeNs: number, value: number): void {
    this.clock[0] = timeNs;
    this.words[ARGUMENT] = value;
    this.words[INTERRUPTED] = 0;
    this.handTo(PROGRAM);
  }

  set handlerDue(due: boolean) {
    Atomics.store(this.words, HANDLER_DUE, Number(due));
  }

  interrupt(): void {
    this.words[INTERRUPTED] = 1;
    this.handTo(PROGRAM);
  }

  private handTo(turn: number): void {
    Atomics.store(this.words, TURN, turn);
    Atomics.notify(this.words, TURN);
  }
}
