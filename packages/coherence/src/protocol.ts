/** What a protocol offers the machine, and what the machine supplies in return. */
import type { Frames, Need } from './attraction-memory.ts';
import type { Columns } from './columns.ts';
import type { Curiosity, Subscription } from './curiosity.ts';
import { capacityOf, type Geometry } from './geometry.ts';
import type { Ledger } from './ledger.ts';
import type { Message, MessageKind, Renaming } from './message.ts';
import type { AnyTable, CellObserver } from './table.ts';
import type { CellPort } from './write-once/cells.ts';

/** What a stalled processor waits for. It has one demand at a time. */
export type Demand =
  /**
   * One access, for which the block must come and stay until it has been used. A test-and-set is a
   * write that is wanted only if the 32-bit word at byte `ifZeroAt` is zero. The processor tests
   * that word again once it may write.
   */
  | { kind: 'access'; block: number; need: Need; ifZeroAt?: number }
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

/** Those that every protocol has, and this one's own. */
export type Counters = CoherenceCounters & Record<string, number>;

export const newCoherenceCounters = (protocol: Pick<Protocol, 'counters'>): Counters => ({
  ...Object.fromEntries(Object.keys(protocol.counters ?? {}).map((name) => [name, 0])),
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
  readonly blockBytes: number;
  readonly counters: Counters;
  readonly observe?: CellObserver | undefined;
  readonly columns?: Columns;
  readonly ledger?: Ledger;
  /** The explorer's subscriptions, which every node has from the start. Any offer may be refused. */
  readonly standing?: readonly Subscription[];
  /** The explorer follows a single block, so any set may be full of others. See `displace`. */
  readonly crowded?: boolean;
  /** A block has been touched for the first time, and its set now has this many across the machine. */
  setGrew?(blocks: number): void;
  /** Keeps the service processor busy for one of the timing model's costs, on top of its handler. */
  spend?(cost: 'page-map' | 'handler', requester?: number): void;
  /** Delivery is exactly once, and never within this call. */
  send(message: Message): void;
  /**
   * Picks among options that are all correct, best first. A run takes the first and the explorer
   * tries each, so whatever only ranks the options can stay out of the saved state.
   */
  choose<Option>(ranked: readonly Option[]): Option;
  /** The same for options that are equally good, of which a run takes one at random, by its seed. */
  draw<Option>(options: readonly Option[]): Option;
  /** Stands in for reading the word of a test-and-set, where blocks hold no real values. */
  wordIn?(block: number, copy: Uint8Array): number;
}

/** One node's part of a protocol. It does no I/O and reads no clock. */
export interface Controller<Saved = unknown> {
  /** Returns how many blocks it has begun to fetch ahead. */
  request(demand: Demand): number;
  /** Whether the demand has been met, so that the processor may go on. */
  readonly satisfied: boolean;
  /** The word, never zero, that has satisfied a test-and-set without the block. */
  readonly failedOn?: number | undefined;
  /** The processor has had its turn with a satisfied demand. */
  release(): void;
  /** Whether another node is waiting for `release`. */
  readonly holdsBack: boolean;
  /**
   * Whether such a message may touch a frame that the processor can see. If so, it is delivered
   * only while the processor stands still, and never between `satisfied` and `release`.
   */
  disturbsProcessor(kind: string): boolean;
  /** Whether this broadcast leaves the node's frames alone, though its kind can disturb. */
  merelyOverhears?(message: Message): boolean;
  receive(message: Message): void;
  /**
   * Evicts something, by `choose`, as a miss for a block that the explorer does not follow would.
   * It lets a search of one block cover replacement on a machine that is too large for two.
   */
  displace?(): void;
  /** Only write-once memory has this. */
  readonly cells?: CellPort;
  readonly curiosity?: Curiosity;
  /** A line about each unfinished transaction, for diagnosing a stall. */
  unfinished(): string[];
  /** A hint for tasks: the owner of a block, or else a node that knows it. */
  locate?(block: number): number | undefined;
  /** The blocks whose data is on this node. */
  copies(): number[];
  /** The whole state as plain data, which is equal for states that behave alike. */
  save(): Saved;
}

/** Whether the message must wait while the processor is running. */
export const disturbs = (controller: Controller, message: Message): boolean =>
  controller.disturbsProcessor(message.kind) && !controller.merelyOverhears?.(message);

/** An option on the command line that only some protocols have. */
export type ProtocolOption = { description: string } & (
  | { choices: readonly string[]; default: string }
  | { least: number; most: number; default: number; inBytes?: true }
);

/** A value for each of a protocol's options. */
export type ProtocolSettings = Readonly<Record<string, string | number>>;

/** The machine that `floe check` explores unless told otherwise. */
export interface CheckSize {
  nodes: number;
  blocks: number;
  sets?: number;
  /** By default, the fewest that hold the blocks. */
  ways?: number;
  /** For a defect that shows only when nodes are curious. */
  curious?: true;
  /** What differs from the protocol's defaults. */
  settings?: ProtocolSettings;
}

/** The nodes' memories, and what they can hold. */
export interface Storage {
  geometry: Geometry;
  /** The most frames that one node may have in use at once. */
  frames: number;
  /** The most blocks that a program may use. */
  capacity: number;
}

/** How a node with home memory shares out what it has. */
export interface Division {
  /** What holds the data of other homes, and is given to `storage`. */
  cache: Geometry;
  /** The node's whole memory, which may have been rounded up. */
  memory: Geometry;
}

/** A protocol's tables and the controller that runs them, as designed or with a defect planted. */
export interface Variant<Saved = unknown> {
  name: string;
  description: string;
  tables: readonly AnyTable[];
  /** A mutant has one if its defect needs another machine than the protocol's own. */
  checkSize?: CheckSize;
  createController(host: Host, saved?: Saved): Controller<Saved>;
}

export interface Protocol<Saved = unknown> extends Variant<Saved> {
  /**
   * The delivery order that the protocol relies on. A node's messages to itself count as a pair.
   * With `broadcast`, every node receives every message, its sender included, in one order that
   * keeps each sender's own. Only the destination gets the data, and no node is a home.
   */
  order: 'none' | 'pair' | 'broadcast';
  messages: Readonly<Record<string, MessageKind>>;
  /** Memory is mutable unless it says this. A block is then one cell, and its controller has `cells`. */
  memory?: 'write-once';
  /**
   * False if a write may finish while an old copy can still be read. The explorer then asks only
   * for sequential consistency, and needs a `block` field round each copy in saved state.
   */
  linearizable?: boolean;
  /** Its messages name a requester only to have it charged for the time, so the explorer need not. */
  anonymous?: true;
  /**
   * Messages that come only to a stalled processor, do nothing but give it a copy or a right, and
   * commute with all else on its node. To delay one hides nothing, so the explorer never does.
   */
  promptKinds?: readonly string[];
  /** The most blocks that a bulk access may fetch ahead. */
  fetchAheadBlocks: number;
  /** Whether it wants demands with `ifZeroAt`. */
  offersTestAndSet?: boolean;
  /**
   * For a protocol whose evictions send notices that nobody answers, and that could pile up for ever:
   * the explorer calls `displace` only while at most this many messages are bound for any one node.
   */
  backlog?: number;
  /** Curiosity's messages that nobody answers. The explorer publishes only while none is in flight. */
  hintKinds?: readonly string[];
  /** The extensions of an attraction memory that it has. */
  features?: readonly ('columns' | 'curiosity')[];
  mutants: readonly Variant<Saved>[];
  checkSize: CheckSize;
  /** By their names on the command line. */
  options?: Readonly<Record<string, ProtocolOption>>;
  /** The protocol with these values for its options. Without this call, it has their defaults. */
  with?(settings: ProtocolSettings): Protocol<Saved>;
  /** Why it cannot run on such a machine as it has been set up, if it cannot. */
  objectionTo?(machine: { nodes: number; blockBytes: number }): string | undefined;
  /** The machine's options that have no effect on it, such as `ways`. */
  ignores?: readonly string[];
  /** For a protocol that keeps data elsewhere than in attraction memories of the shape asked for. */
  storage?(asked: Geometry, program: { blocks: number; blockBytes: number }): Storage;
  /** For a protocol with home memory. Only runs use it: `check` and `stress` shape the cache themselves. */
  divideMemory?(asked: Geometry, program: { blocks: number; blockBytes: number }): Division;
  /** What else it counts, with a few words for each that can follow a number. */
  counters?: Readonly<Record<string, string>>;
  /** Offered by a protocol in which all nodes but the homes are interchangeable. */
  renameNodes?(saved: Saved, renaming: Renaming): Saved;
}

export const storageOf = (
  protocol: Protocol,
  geometry: Geometry,
  program: { blocks: number; blockBytes: number },
): Storage =>
  protocol.storage?.(geometry, program) ?? {
    geometry,
    frames: geometry.sets * geometry.ways,
    capacity: capacityOf(geometry),
  };
