import type { MessagePort } from 'node:worker_threads';
import type { MessageCosts } from './messages/costs.ts';
import type { Delivery } from './messages/delivery.ts';
import type { MemoryPlan } from './node-memory.ts';
import type { ParamValue } from './program.ts';
import type { Image } from './wasm/abi.ts';
import type { SharedMemory } from './webassembly.ts';

export type Program = ScriptProgram | CompiledProgram;

export interface CompiledProgram {
  kind: 'compiled';
  /** WebAssembly, instrumented for this machine's memory plan. */
  module: Uint8Array;
  image: Image;
  /** `argv[0]`, and the rest. */
  name: string;
  arguments: string[];
}

export interface ScriptProgram {
  kind: 'script';
  /** A bundled ES module, with safepoints. */
  code: string;
  params: Record<string, ParamValue>;
  /** What the layout came to at the launcher. */
  blocks: number;
  fingerprint: number;
  /** The names of its threads, if it is a program of tasks. */
  threads?: string[] | undefined;
}

export interface ProcessorCosts {
  cycleNs: number;
  hitNs: number;
  loopNs: number;
  instructionNs: number;
  clockNs: number;
  captureNs: number;
  messages: MessageCosts;
}

/** All that a program's thread needs to know. */
export interface ThreadSetup {
  node: number;
  nodes: number;
  seed: number;
  program: Program;
  plan: MemoryPlan;
  costs: ProcessorCosts;
  /** How many frames the attraction memory has, of which `plan` may need fewer. */
  capacityFrames: number;
  fetchAheadBlocks: number;
  offersTestAndSet: boolean;
  /** Given if memory is write-once. Locks and barriers take their cells from here on. */
  firstUncachedCell?: number;
  /** How many of the ways the program may tint. */
  columns: number;
  /** Whether those are fewer than there are. */
  confined: boolean;
  readAhead: number;
  /** The barriers, numbered from 1, whose completion the machine wants to hear of. */
  watchedBarriers: number[];
  recency: 'sampled' | 'exact';
  delivery: Delivery;
  /** The share of dispatches to squash. */
  squash: number;
  /** Whether the thread runs in quanta on modelled clocks, or freely on the host's. */
  deterministic: boolean;
}

export interface ThreadData {
  setup: ThreadSetup;
  memory: SharedMemory;
  notes: MessagePort;
  /** Which of the node's workers this is. Only a compiled program has more than one. */
  context: number;
  threadTable: SharedArrayBuffer;
  allocations: SharedArrayBuffer;
}
