/** Programs of microthreads, which run wherever the attraction memories take their frames. */
import type { Cpu, Heap, SharedArray } from './public.js';

/** One slot of one frame. It takes exactly one value, and may itself be sent as a value. */
export interface Continuation {
  readonly slot: number;
}

export interface FrameOptions {
  /** An element that the thread will use. If the frame has to move, it goes to where that is. */
  near?: readonly [array: SharedArray<never>, index: number];
}

/**
 * What a running thread can do. Frames and values leave when it returns. A value is a copy of at
 * most 4 KiB of primitives, arrays, typed arrays, plain objects and continuations.
 */
export interface Task<Shared, Params> {
  readonly shared: Shared;
  readonly params: Params;
  /** Makes a frame, which runs once all its slots are full. Returns a continuation for each. */
  create(thread: string, options?: FrameOptions): Continuation[];
  /** Makes a frame whose slots are full already. */
  spawn(thread: string, args: readonly unknown[], options?: FrameOptions): void;
  apply(to: Continuation, value: unknown): void;
  /** Reads an element, and applies it. */
  load(array: SharedArray<never>, index: number, to: Continuation): void;
  /** Writes an element, and applies `true` to say that it is written. */
  store(array: SharedArray<never>, index: number, value: number, done: Continuation): void;
  /** Charges modelled time for work that the thread does in private. */
  compute(cycles: number): void;
}

export interface Thread<Shared, Params> {
  /** How many slots its frame has, up to 255. */
  arity: number;
  run(args: unknown[], task: Task<Shared, Params>): void;
}

export interface TaskProgram<Params, Shared, Output> {
  /** Defaults. A number, boolean or string can be set after `--` on the command line. */
  params?: Params;
  /** Lays out the shared data. It must come out the same on every node. */
  layout?(heap: Heap, params: Params, nodes: number): Shared;
  /** Runs on every node, unmeasured, before any thread does. */
  setUp?(shared: Shared, cpu: Cpu, params: Params): void;
  threads: Record<string, Thread<Shared, Params>>;
  /** The first call, made on node 0. It gets one more argument: the continuation for the output. */
  main(params: Params): readonly [thread: string, ...args: unknown[]];
  /** Runs on node 0 once no frame is left, unmeasured. It throws to fail the run. */
  verify?(shared: Shared, params: Params, output: Output): void;
}
