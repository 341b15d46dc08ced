/** What a protocol offers the machine, and what the machine supplies in return. */
import type { Frames, Need } from './attraction-memory.ts';
import type { Geometry } from './geometry.ts';
import type { Message, MessageKind, Renaming } from './message.ts';
import type { AnyTable, CellObserver } from './table.ts';

/** What a stalled processor waits for. It has one demand at a time. */
export type Demand =
  /** One access, for which the block must come and stay until it has been used. */
  | { kind: 'access'; block: number; need: Need }
  /** A hint about the next few blocks, any of which may be passed over or lost again. */
  | { kind: 'fetch-ahead'; block: number; count: number; need: Need };

export interface CoherenceCounters {
  /** Copies that another node's write took away. */
  invalidations: number;
  /** Blocks pushed out of a frame to make room. */
  evictions: number;
  /** Evicted master copies that found a place on another node. */
  relocations: number;
  /** Offers of a master copy that a node turned down. */
  refusals: number;
  /** Blocks that came into being on this node. */
  firstTouches: number;
}

export const newCoherenceCounters = (): CoherenceCounters => ({
  invalidations: 0,
  evictions: 0,
  relocations: 0,
  refusals: 0,
  firstTouches: 0,
});

export interface Host {
  readonly node: number;
  readonly geometry: Geometry;
  readonly frames: Frames;
  readonly counters: CoherenceCounters;
  readonly observe?: CellObserver | undefined;
  /** A block has been touched for the first time, and its set now has this many across the machine. */
  setGrew?(blocks: number): void;
  /** Delivery is exactly once, and never within this call. */
  send(message: Message): void;
  /**
   * Picks among options that are all correct, best first. A run takes the first and the explorer
   * tries each, so whatever only ranks the options can stay out of the saved state.
   */
  choose<Option>(ranked: readonly Option[]): Option;
}

/** One node's part of a protocol. It does no I/O and reads no clock. */
export interface Controller<Saved = unknown> {
  /** Returns how many blocks it has begun to fetch ahead. */
  request(demand: Demand): number;
  /** Whether the demand has been met, so that the processor may go on. */
  readonly satisfied: boolean;
  /** The processor has had its turn with a satisfied demand. */
  release(): void;
  /** Whether another node is waiting for `release`. */
  readonly holdsBack: boolean;
  /**
   * Whether such a message may touch a frame that the processor can see. If so, it is delivered
   * only while the processor stands still, and never between `satisfied` and `release`.
   */
  disturbsProcessor(kind: string): boolean;
  receive(message: Message): void;
  /** A line about each unfinished transaction, for diagnosing a stall. */
  unfinished(): string[];
  /** The blocks whose data is on this node. */
  copies(): number[];
  /** The whole state as plain data, which is equal for states that behave alike. */
  save(): Saved;
}

/** A protocol's tables and the controller that runs them, as designed or with a defect planted. */
export interface Variant<Saved = unknown> {
  name: string;
  description: string;
  tables: readonly AnyTable[];
  createController(host: Host, saved?: Saved): Controller<Saved>;
}

export interface Protocol<Saved = unknown> extends Variant<Saved> {
  /** The delivery order that the protocol relies on. A node's messages to itself count as a pair. */
  order: 'none' | 'pair';
  messages: Readonly<Record<string, MessageKind>>;
  /** The most blocks that a bulk access may fetch ahead. */
  fetchAheadBlocks: number;
  mutants: readonly Variant<Saved>[];
  /** The machine that `floe check` explores unless told otherwise. */
  checkSize: { nodes: number; blocks: number };
  /** Offered by a protocol in which all nodes but the homes are interchangeable. */
  renameNodes?(saved: Saved, renaming: Renaming): Saved;
}
