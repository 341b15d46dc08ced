/** Curious caching: a node asks to be offered blocks that it has not missed. It is all a hint. */

export interface Subscription {
  /** Each of a node's has its own. */
  id: number;
  /** The program's name for the region. */
  name: string;
  block: number;
  count: number;
  /** A notice names the block, and the subscriber asks for it if there is room. A push carries it. */
  mode: 'notify' | 'push';
  /** An offer takes a free way or, with `notCurious`, that of a copy which no offer brought. */
  victim: 'invalid' | 'notCurious';
  on: readonly ('publish' | 'relocate')[];
}

/** What a processor that stands still may ask. */
export interface Curiosity {
  /** Whether every home has acknowledged the changes to the subscriptions. */
  readonly settled: boolean;
  subscribe(subscription: Subscription): void;
  cancel(id: number): void;
  /** Offers the block to its subscribers, if this node may still write it, and gives up that right. */
  publish(block: number): void;
  /** Drops the block, unless this is its master copy. */
  release(block: number): void;
}
