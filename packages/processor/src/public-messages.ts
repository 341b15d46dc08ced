/** The part of `floe-dsm` through which a program uses its node's network interface. */

/** What the processor offers beside shared memory. A word is a signed 32-bit integer. */
export interface Messaging {
  /** One of this node's Express queues, 0 to 63. */
  express(number?: number): ExpressQueue;
  /** One of this node's Basic queues, 0 to 63. */
  basic(number?: number): BasicQueue;
  /** Looks at several queues in one step, and answers for the first that has a message. */
  poll(queues: readonly Queue[]): Polled | undefined;
  /** The same, but waits until one has. */
  awaitAny(queues: readonly Queue[]): Polled;
  /** Makes private memory that DMA can reach. The nodes' buffers pair up in the order of pinning. */
  pin(bytes: number): DmaBuffer;
  /** Installs this node's handlers of active messages, once. They may run from then on. */
  handle(handlers: Handlers): ActiveMessages;
}

/** A transmit queue, and the receive queue of the same kind and number. */
export interface Queue {
  /** Replaces the queue's settings, and restarts it if it was shut down. */
  configure(settings: QueueSettings): void;
  /** Moves the queue into hardware, in place of another. Queues 0 to 3 start there. */
  makeResident(): void;
}

export interface QueueSettings {
  /** Where each logical destination leads. Without it, `n` is the same queue on node `n`. */
  destinations?: readonly { node: number; queue?: number; dropIfFull?: boolean }[];
  /** Has the NIU move Basic messages out of the processor's cache, so that software need not. */
  reclaim?: boolean;
}

/** A logical destination or, for a multicast, a list of them. */
export type Destinations = number | readonly number[];

export interface ExpressQueue extends Queue {
  /** Sends a word, and waits for room if it must. */
  send(to: Destinations, word: number, options?: ExpressOptions): void;
  /** Returns false if the queue is full. */
  trySend(to: number, word: number, options?: ExpressOptions): boolean;
  receive(): ExpressMessage;
  tryReceive(): ExpressMessage | undefined;
  /** Takes a message but reads only its word, which costs one load instead of two. */
  receiveWord(): number;
}

export interface ExpressOptions {
  /** Five more bits: 0 to 31. */
  tag?: number;
  /** Up to 20 words, which a multicast writes only once. */
  tagOn?: ArrayLike<number>;
}

export interface ExpressMessage {
  source: number;
  word: number;
  tag: number;
  tagOn?: Int32Array;
}

export interface BasicQueue extends Queue {
  /** Sends 1 to 22 words, TagOn data included, and waits for room if it must. */
  send(to: Destinations, words: ArrayLike<number>, options?: BasicOptions): void;
  /** Returns false if the queue is full. */
  trySend(to: number, words: ArrayLike<number>, options?: BasicOptions): boolean;
  receive(): BasicMessage;
  tryReceive(): BasicMessage | undefined;
}

export interface BasicOptions {
  /** Words that arrive after the message's own, and that a multicast writes only once. */
  tagOn?: ArrayLike<number>;
}

export interface BasicMessage {
  source: number;
  words: Int32Array;
}

/** An Express message comes with the answer. A Basic one stays in its queue, to be received. */
export interface Polled {
  queue: Queue;
  message?: ExpressMessage;
}

export interface DmaBuffer {
  /** Use it through any typed array. It is this node's alone, and is not coherent. */
  readonly memory: SharedArrayBuffer;
  /** Starts a copy from this buffer to a node. Leave those bytes alone until `flush`. */
  put(node: number, transfer: DmaTransfer): void;
  /** Starts a copy from a node to this buffer. */
  get(node: number, transfer: DmaTransfer): void;
  /** Waits for every transfer that this node has started, and throws if one failed. */
  flush(): void;
  /** Waits until whole transfers have brought this many bytes into the buffer, since it was pinned. */
  awaitBytes(total: number): void;
}

export interface DmaTransfer {
  /** Offsets in bytes, which must be multiples of 32. */
  from: number;
  to: number;
  bytes: number;
  /** The buffer at the other end, if it is not this one's partner. */
  remote?: DmaBuffer;
  /** Whether the service processors do the hardware's work: at the source, or at both ends. */
  method?: 'hardware' | 'firmware-send' | 'firmware';
}

/** A handler runs to its end, between two of the program's steps. It must not touch shared memory. */
export interface Handlers {
  /** How many words `ActiveMessages.cells` has. */
  cells?: number;
  /** By type, 1 to 29. */
  requests?: Record<number, (request: ActiveRequest) => void>;
  /** By number, 0 to 32,767. They may not send. */
  replies?: Record<number, (a: number, b: number, c: number) => void>;
}

export interface ActiveRequest {
  /** The node that first sent it, and the handler there that it wants the reply to go to. */
  readonly source: number;
  readonly replyTo: number;
  readonly args: readonly [number, number];
  /** Whether more than half of the input queue, or of the output queue, was full at dispatch. */
  readonly inputCrowded: boolean;
  readonly outputCrowded: boolean;
  reply(a?: number, b?: number, c?: number): void;
  /** Passes it on with its source and arguments, so that another node can reply. */
  forward(node: number, type: number): void;
}

export interface ActiveMessages {
  /** Private words for the handlers and the program. A squashed handler's writes here are undone. */
  readonly cells: { get(index: number): number; set(index: number, value: number): void };
  send(node: number, type: number, options?: { args?: readonly number[]; replyTo?: number }): void;
  /** Replies outside the request's own handler, as when a lock is granted later. */
  reply(node: number, handler: number, a?: number, b?: number, c?: number): void;
  /** Tests the condition now and after each handler, until it holds. */
  waitUntil(condition: () => boolean): void;
  /** No handler runs meanwhile. */
  masked<Result>(work: () => Result): Result;
}
