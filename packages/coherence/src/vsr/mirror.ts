import { setOf, type Geometry } from '../geometry.ts';

export type ViewState = 'Inv' | 'Shared' | 'SharOwn' | 'Excl' | 'InvWShar' | 'InvWExcl' | 'WExport';

/** What a node knows of one frame of another. A frame that has no entry was never used. */
export interface Entry {
  node: number;
  way: number;
  /** An Inv frame keeps its last tag. */
  block: number;
  state: ViewState;
  /** Its request has drawn a RACE, and has not been served since. */
  passedOver: boolean;
}

export interface SavedMirror {
  owners: [block: number, owner: number][];
  view: Entry[];
}

export const byFrame = (a: Entry, b: Entry): number =>
  a.block - b.block || a.node - b.node || a.way - b.way;

/**
 * What one node has learnt by listening: the owner of every block that has been touched, and the
 * tags and states of the other nodes' frames. It keeps nothing for a set that was never used.
 */
export class Mirror {
  private readonly owners = new Map<number, number>();
  private readonly blocksBySet = new Map<number, number>();
  private readonly entriesBySet = new Map<number, Entry[]>();

  constructor(
    private readonly geometry: Geometry,
    saved?: SavedMirror,
  ) {
    for (const [block, owner] of saved?.owners ?? []) this.setOwner(block, owner);
    for (const entry of saved?.view ?? []) this.add({ ...entry });
  }

  ownerOf(block: number): number | undefined {
    return this.owners.get(block);
  }

  setOwner(block: number, owner: number): void {
    if (!this.owners.has(block))
      this.blocksBySet.set(setOf(block, this.geometry), this.blocksInSetOf(block) + 1);
    this.owners.set(block, owner);
  }

  blocksInSetOf(block: number): number {
    return this.blocksBySet.get(setOf(block, this.geometry)) ?? 0;
  }

  /** The other nodes' frames in the block's set. */
  entriesFor(block: number): readonly Entry[] {
    return this.entriesBySet.get(setOf(block, this.geometry)) ?? [];
  }

  shows(block: number, state: ViewState): boolean {
    return this.entriesFor(block).some((entry) => entry.block === block && entry.state === state);
  }

  hasPassedOver(block: number): boolean {
    return this.entriesFor(block).some((entry) => entry.passedOver && entry.block === block);
  }

  /** Records what an event says of its sender's frame. */
  assign(node: number, way: number, block: number, state: ViewState): void {
    const entry = this.entriesFor(block).find((other) => other.node === node && other.way === way);
    if (!entry) return this.add({ node, way, block, state, passedOver: false });
    entry.passedOver &&= entry.block === block && entry.state === state;
    entry.block = block;
    entry.state = state;
  }

  /** The frame in which a node has the block. An Inv frame may bear the same tag, and is skipped. */
  find(node: number, block: number): Entry | undefined {
    return this.entriesFor(block).find(
      (entry) => entry.node === node && entry.block === block && entry.state !== 'Inv',
    );
  }

  purge(block: number): void {
    for (const entry of this.entriesFor(block))
      if (entry.block === block && entry.state === 'Shared') entry.state = 'Inv';
  }

  /** The tags of Inv frames only rank destinations, and nothing tells a view's Excl from SharOwn. */
  save(): SavedMirror {
    const view = [...this.entriesBySet.values()]
      .flat()
      .filter(({ state }) => state !== 'Inv')
      .map((entry): Entry => ({
        ...entry,
        state: entry.state === 'Excl' ? 'SharOwn' : entry.state,
      }));
    return { owners: [...this.owners].sort(([a], [b]) => a - b), view: view.sort(byFrame) };
  }

  private add(entry: Entry): void {
    const entries = [...this.entriesFor(entry.block), entry];
    this.entriesBySet.set(setOf(entry.block, this.geometry), entries);
  }
}
