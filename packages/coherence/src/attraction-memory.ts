import { setOf, type Geometry } from './geometry.ts';

export type Need = 'read' | 'write';
export type Permission = 'none' | Need;

export const permits = (permission: Permission, need: Need): boolean =>
  permission === 'write' || permission === need;

/** The storage under an attraction memory, which the node's processor reads and writes directly. */
export interface Frames {
  allocate(block: number): number;
  free(frame: number): void;
  /** The frame's own bytes, not a copy. */
  bytes(frame: number): Uint8Array;
  /** Sets what the processor may do to a block without asking. */
  protect(block: number, frame: number, permission: Permission): void;
  /** Larger for a frame that the processor used more recently. */
  lastUse(frame: number): number;
}

/** A frame and its tag. */
export interface Line<State> {
  readonly block: number;
  readonly frame: number;
  state: State;
}

/** A set-associative tag store. It keeps nothing for a set that was never used. */
export class AttractionMemory<State> {
  private readonly byBlock = new Map<number, Line<State>>();
  private readonly bySet = new Map<number, Line<State>[]>();

  constructor(
    private readonly geometry: Geometry,
    private readonly frames: Frames,
  ) {}

  lines(): IterableIterator<Line<State>> {
    return this.byBlock.values();
  }

  find(block: number): Line<State> | undefined {
    return this.byBlock.get(block);
  }

  /** Whether `block` has a frame, or could have one without displacing anything. */
  hasRoomFor(block: number): boolean {
    return this.byBlock.has(block) || this.setFor(block).length < this.geometry.ways;
  }

  /** The lines in `block`'s set that are in one of these states, least recently used first. */
  victims(block: number, states: readonly State[]): Line<State>[] {
    return this.setFor(block)
      .filter((line) => states.includes(line.state))
      .sort((a, b) => this.frames.lastUse(a.frame) - this.frames.lastUse(b.frame));
  }

  insert(block: number, state: State): Line<State> {
    const set = this.setFor(block);
    if (set.length >= this.geometry.ways) throw new RangeError(`no frame for block ${block}`);
    const line = { block, frame: this.frames.allocate(block), state };
    this.bySet.set(setOf(block, this.geometry), [...set, line]);
    this.byBlock.set(block, line);
    return line;
  }

  remove(line: Line<State>): void {
    const set = this.setFor(line.block);
    set.splice(set.indexOf(line), 1);
    this.byBlock.delete(line.block);
    this.frames.free(line.frame);
  }

  private setFor(block: number): Line<State>[] {
    return this.bySet.get(setOf(block, this.geometry)) ?? [];
  }
}
