import type { Columns, Mask } from './columns.ts';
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
  /** Since it was allocated. It is exact only if recency is, but never 0 for a frame that was used. */
  uses(frame: number): number;
}

/** A frame and its tag. */
export interface Line<State> {
  readonly block: number;
  readonly frame: number;
  state: State;
}

export interface PlacedLine<State> extends Line<State> {
  /** Its place in its set. */
  readonly way: number;
  /** How many of its frame's uses have been put down to a tint. */
  creditedUses: number;
}

interface LineSet<State> {
  /** In the order of their coming. */
  lines: PlacedLine<State>[];
  byWay: (PlacedLine<State> | undefined)[];
}

const EMPTY_SET: LineSet<never> = { lines: [], byWay: [] };

/** A set-associative tag store. It keeps nothing for a set that was never used. */
export class AttractionMemory<State> {
  private readonly byBlock = new Map<number, PlacedLine<State>>();
  private readonly bySet = new Map<number, LineSet<State>>();

  constructor(private readonly host: { geometry: Geometry; frames: Frames; columns?: Columns }) {
    host.columns?.govern(() => this.lines());
  }

  lines(): IterableIterator<PlacedLine<State>> {
    return this.byBlock.values();
  }

  find(block: number): PlacedLine<State> | undefined {
    return this.byBlock.get(block);
  }

  /** Whether `block` has a frame, or could have one of these ways without displacing anything. */
  hasRoomFor(block: number, mask?: Mask): boolean {
    if (this.byBlock.has(block)) return true;
    const { lines, byWay } = this.setFor(block);
    return mask ? mask.some((way) => !byWay[way]) : lines.length < this.host.geometry.ways;
  }

  freeWays(block: number, mask?: Mask): number[] {
    const { byWay } = this.setFor(block);
    const ways = mask ?? Array.from({ length: this.host.geometry.ways }, (_, way) => way);
    return ways.filter((way) => !byWay[way]);
  }

  /** The lines of `block`'s set in these states and ways, least recently used first. */
  victims(block: number, states: readonly State[], mask?: Mask): PlacedLine<State>[] {
    const { frames, columns } = this.host;
    const age = (line: PlacedLine<State>) =>
      columns?.isCondemned(line) ? -1 : frames.lastUse(line.frame);
    return this.setFor(block)
      .lines.filter((line) => states.includes(line.state) && (!mask || mask.includes(line.way)))
      .sort((a, b) => age(a) - age(b));
  }

  /** Unless given a way, it takes one of the block's columns if that is free, and otherwise any. */
  insert(block: number, state: State, way = this.wayFor(block)): PlacedLine<State> {
    const { geometry, frames, columns } = this.host;
    let set = this.bySet.get(setOf(block, geometry));
    if (!set) this.bySet.set(setOf(block, geometry), (set = { lines: [], byWay: [] }));
    if (way >= geometry.ways || set.byWay[way]) throw new RangeError(`no frame for block ${block}`);
    const line = { block, frame: frames.allocate(block), way, state, creditedUses: 0 };
    set.lines.push((set.byWay[way] = line));
    this.byBlock.set(block, line);
    if (columns?.active && columns.isMisplaced(line)) columns.count(block, 'overrides');
    return line;
  }

  remove(line: PlacedLine<State>): void {
    const { frames, columns } = this.host;
    const { lines, byWay } = this.setFor(line.block);
    if (columns?.active) columns.credit(line);
    lines.splice(lines.indexOf(line), 1);
    byWay[line.way] = undefined;
    this.byBlock.delete(line.block);
    frames.free(line.frame);
  }

  private wayFor(block: number): number {
    const { byWay } = this.setFor(block);
    let way = this.host.columns?.maskFor(block)?.find((column) => !byWay[column]) ?? 0;
    while (byWay[way]) way++;
    return way;
  }

  private setFor(block: number): LineSet<State> {
    return this.bySet.get(setOf(block, this.host.geometry)) ?? EMPTY_SET;
  }
}
