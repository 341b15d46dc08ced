/**
 * All that a program can import from `floe-dsm`. This file and those that it imports use no other,
 * so that their declarations can be published as they are.
 */
import type { MemoryControl } from './public-memory.js';
import type { Messaging } from './public-messages.js';
import type { TaskProgram } from './public-tasks.js';

export type * from './public-memory.js';
export type * from './public-messages.js';
export type * from './public-tasks.js';

/** An array in shared memory. It starts as zeros, and an index out of range throws. */
export interface SharedArray<Local> {
  readonly length: number;
  get(index: number): number;
  set(index: number, value: number): void;
  /** Fills `into` with the elements from `start` on. It is not atomic. */
  read(start: number, into: Local): void;
  /** Stores all of `from` at `start`. It is not atomic. */
  write(start: number, from: Local): void;
}

/** An array of 32-bit integers, with atomic operations that return the old value. */
export interface SharedInt32Array extends SharedArray<Int32Array> {
  add(index: number, amount: number): number;
  exchange(index: number, value: number): number;
  compareExchange(index: number, expected: number, value: number): number;
}

/**
 * An array of 64-bit floats, each of which is written once. A read waits for that write, and a second
 * write fails the run. A bulk `read` asks for all its cells before it waits for any.
 */
export interface Cells extends SharedArray<Float64Array> {
  /** Asks for `count` cells from `start` on, and does not wait for their writes. */
  prefetch(start: number, count: number): void;
  /** Waits until one of these cells has been written, and returns its index. */
  any(indexes: readonly number[]): number;
}

/** A first-come, first-served lock. It is not re-entrant, and only its holder may release it. */
export interface Lock {
  acquire(): void;
  release(): void;
}

/** Allocates shared memory. Every array and lock starts on a block boundary. */
export interface Heap {
  f64(length: number): SharedArray<Float64Array>;
  f32(length: number): SharedArray<Float32Array>;
  i32(length: number): SharedInt32Array;
  u8(length: number): SharedArray<Uint8Array>;
  cells(length: number): Cells;
  lock(): Lock;
  locks(count: number): Lock[];
}

/** The processor that a copy of the program runs on. */
export interface Cpu extends Messaging {
  /** From 0 to `count - 1`. */
  readonly id: number;
  readonly count: number;
  readonly memory: MemoryControl;
  /** Waits until every node has called it. */
  barrier(): void;
  /** Charges modelled time for work that the program does in private. */
  compute(cycles: number): void;
  /** Opens the measured region. Without one, the result covers all of `run`. */
  startMeasuring(): void;
  stopMeasuring(): void;
}

export interface Workload<Params, Shared, Output> {
  /** Defaults. A number, boolean or string can be set after `--` on the command line. */
  params?: Params;
  /** The only kind of memory on which its plain arrays work. A machine with the other refuses it. */
  memory?: 'mutable' | 'write-once';
  /** Lays out the shared data. It must come out the same on every node. */
  layout(heap: Heap, params: Params, nodes: number): Shared;
  /** Runs on every node. What node 0 returns is the run's output. */
  run(shared: Shared, cpu: Cpu, params: Params): Output;
  /** Runs on node 0 once all have finished, unmeasured. It throws to fail the run. */
  verify?(shared: Shared, params: Params, output: Output): void;
}

/** Gives a program its types. The result is the file's default export. */
export function defineWorkload<Params extends object = object, Shared = unknown, Output = unknown>(
  workload: Workload<Params, Shared, Output>,
): Workload<Params, Shared, Output> {
  return workload;
}

/** The same for a program of tasks. */
export function defineTasks<Params extends object = object, Shared = unknown, Output = unknown>(
  program: TaskProgram<Params, Shared, Output>,
): TaskProgram<Params, Shared, Output> {
  return program;
}
