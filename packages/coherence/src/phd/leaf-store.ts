import { AttractionMemory } from '../attraction-memory.ts';
import type { Host } from '../protocol.ts';
import { holdsData, permissionIn, type LeafState } from './leaf-states.ts';

export interface SavedLine {
  block: number;
  state: LeafState;
  inFrame: boolean;
  data: Uint8Array | undefined;
}

/**
 * Where a leaf keeps its blocks. Those in frames are the processor's cache. The rest are out of its
 * sight: in the pinned buffer if they are `Leaving`, and otherwise in overflow memory.
 */
export class LeafStore {
  private readonly tags: AttractionMemory<LeafState>;
  /** This data is replaced, and never changed in place. */
  private readonly aside = new Map<number, { state: LeafState; data?: Uint8Array | undefined }>();
  private pinnedBlocks = 0;

  constructor(
    private readonly host: Host,
    saved: SavedLine[] = [],
  ) {
    this.tags = new AttractionMemory(host);
    for (const { block, state, inFrame, data } of saved) {
      this.enter(block, state);
      if (data) this.write(block, data);
      if (inFrame) this.giveFrame(block);
    }
  }

  /** How many blocks are in the pinned buffer. */
  get pinned(): number {
    return this.pinnedBlocks;
  }

  blocks(): number[] {
    return [...[...this.tags.lines()].map(({ block }) => block), ...this.aside.keys()];
  }

  stateOf(block: number): LeafState {
    return (this.tags.find(block) ?? this.aside.get(block))?.state ?? 'Invalid';
  }

  hasFrame(block: number): boolean {
    return this.tags.find(block) !== undefined;
  }

  hasRoomFor(block: number): boolean {
    return this.tags.hasRoomFor(block, this.host.columns?.maskFor(block));
  }

  /** The blocks in these states whose frames `block` could use, least recently used first. */
  victims(block: number, states: readonly LeafState[]): number[] {
    const mask = this.host.columns?.maskFor(block);
    return this.tags.victims(block, states, mask).map((line) => line.block);
  }

  /** The block's own bytes, not a copy. */
  read(block: number): Uint8Array {
    const line = this.tags.find(block);
    return line ? this.host.frames.bytes(line.frame) : this.aside.get(block)!.data!;
  }

  write(block: number, data: Uint8Array): void {
    if (this.hasFrame(block)) this.read(block).set(data);
    else this.aside.get(block)!.data = data;
  }

  enter(block: number, state: LeafState): void {
    const before = this.stateOf(block);
    if (state === before) return;
    this.pinnedBlocks += Number(state === 'Leaving') - Number(before === 'Leaving');
    const line = this.tags.find(block);
    if (line) {
      line.state = state;
      this.host.frames.protect(block, line.frame, permissionIn(state));
      if (state === 'Invalid') this.tags.remove(line);
    } else if (state === 'Invalid') this.aside.delete(block);
    else this.aside.set(block, { ...this.aside.get(block), state });
  }

  giveFrame(block: number): void {
    const { frames } = this.host;
    const { state, frame } = this.tags.insert(block, this.stateOf(block));
    if (holdsData(state)) frames.bytes(frame).set(this.aside.get(block)!.data!);
    this.aside.delete(block);
    frames.protect(block, frame, permissionIn(state));
  }

  takeFrame(block: number): void {
    const line = this.tags.find(block)!;
    this.aside.set(block, { state: line.state, data: this.read(block).slice() });
    this.host.frames.protect(block, line.frame, 'none');
    this.tags.remove(line);
  }

  save(): SavedLine[] {
    return this.blocks()
      .sort((a, b) => a - b)
      .map((block) => {
        const state = this.stateOf(block);
        const data = holdsData(state) ? new Uint8Array(this.read(block)) : undefined;
        return { block, state, inFrame: this.hasFrame(block), data };
      });
  }
}
