/** Column and curious caching. This file uses no other, so that its declarations can be published. */

/** Any array from the heap. */
export interface SharedData {
  readonly length: number;
}

/** Some of an array's elements. By default, all from `start` on. */
export interface Part {
  start?: number;
  length?: number;
}

export interface ColumnOptions {
  /** The columns that offered blocks may fill. By default, the same as for misses. */
  curious?: readonly number[];
  /** Makes a block that lies outside these columns the first to go, however often it is used. */
  reinforce?: boolean;
}

export interface SubscriptionOptions extends Part {
  /** `push`, the default, sends each block unasked. `notify` first asks whether there is room. */
  mode?: 'notify' | 'push';
  /** An offered block takes a free frame or, with `notCurious`, the default, that of an ordinary copy. */
  victim?: 'invalid' | 'notCurious';
  /** By default, only `publish`. */
  on?: readonly ('publish' | 'relocate')[];
}

/** This node's attraction memory. Nothing here changes what a program reads, only how soon. */
export interface MemoryControl {
  /** How many columns, from 0, the program may use. It is 0 under a protocol that has none. */
  readonly columns: number;
  /** Gives whole blocks of an array a tint. All start with the tint `default`. */
  tint(array: SharedData, tint: string, part?: Part): void;
  /** Chooses the ways of each set that a tint's blocks may fill. */
  setColumns(tint: string, columns: readonly number[], options?: ColumnOptions): void;
  /** Asks to be offered whole blocks of an array as they are published. */
  subscribe(array: SharedData, options?: SubscriptionOptions): { cancel(): void };
  /** Offers the blocks that this node has just written to their subscribers. */
  publish(array: SharedData, part?: Part): void;
  /** Drops this node's copies, but no master copy, to make room for more offers. */
  release(array: SharedData, part?: Part): void;
}
