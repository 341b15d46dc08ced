import { setOf, type Geometry } from '../geometry.ts';
import type { HomeMessage } from './messages.ts';

export const homeStates = {
  Untouched: 'Nobody has asked for the block, which reads as zeros and takes no frame',
  Placed: 'A master holds the block. It is shared or exclusive as the list of sharers says',
  AwaitingHandover: 'A read has been forwarded to the master',
  AwaitingAcks: 'A write waits for the other copies to go',
  Holding: 'The home holds an evicted master copy. It never rests in this state',
  AwaitingAccept: 'The evicted master copy is on offer to a node',
  AwaitingTaker: 'A copy is being pushed to a curious node',
};

export type HomeState = keyof typeof homeStates;

export const NOBODY = -1;

/** A curious node that is to be offered a block. */
export interface Offer {
  node: number;
  push: boolean;
}

const NO_OFFERS: readonly Offer[] = [];

/** What the home knows of one block. */
export interface Entry {
  block: number;
  state: HomeState;
  /** During a relocation, the node that evicted the block. */
  master: number;
  /** The other nodes with a copy. One that has dropped it stays listed until its notice comes. */
  sharers: number[];
  /** Whose read or write is under way. */
  requester: number;
  acksDue: number;
  /** The evicted master copy, and who has turned it down. */
  data: Uint8Array | undefined;
  refusedBy: number[];
  /** Once all have refused, those that did so only for their columns' sake are overruled. */
  columns: 'respected' | 'inTheWay' | 'overruled';
  offers: readonly Offer[];
  parked: HomeMessage[];
  /** The last node to lose the block. Only a hint, for relocation. */
  lastHolder: number;
}

/** The entries of the blocks that have their home here. It keeps none for an untouched block. */
export class Directory {
  private readonly byBlock = new Map<number, Entry>();
  private readonly bySet = new Map<number, Entry[]>();

  constructor(private readonly geometry: Geometry) {}

  entries(): IterableIterator<Entry> {
    return this.byBlock.values();
  }

  /** The entries of all blocks that compete with this one for frames, and its own. */
  setOf(block: number): readonly Entry[] {
    return this.bySet.get(setOf(block, this.geometry)) ?? [];
  }

  entryFor(block: number): Entry {
    return (
      this.byBlock.get(block) ??
      this.add({
        block,
        state: 'Untouched',
        master: NOBODY,
        sharers: [],
        requester: NOBODY,
        acksDue: 0,
        data: undefined,
        refusedBy: [],
        columns: 'respected',
        offers: NO_OFFERS,
        parked: [],
        lastHolder: NOBODY,
      })
    );
  }

  add(entry: Entry): Entry {
    const set = setOf(entry.block, this.geometry);
    const neighbours = this.bySet.get(set);
    if (neighbours) neighbours.push(entry);
    else this.bySet.set(set, [entry]);
    this.byBlock.set(entry.block, entry);
    return entry;
  }
}
