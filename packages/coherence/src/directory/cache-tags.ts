import { setOf, type Geometry } from '../geometry.ts';
import type { Host } from '../protocol.ts';
import { holdsData, type Line } from './lines.ts';

/** Which lines are in a set-associative cache. It keeps nothing for a set that was never used. */
export class CacheTags {
  private readonly sets = new Map<number, Line[]>();

  constructor(
    private readonly host: Host,
    private readonly geometry: Geometry,
  ) {}

  has(block: number): boolean {
    return this.setFor(block).some((line) => line.block === block);
  }

  /** Whether `block` has a place, or could have one without displacing anything. */
  hasRoomFor(block: number): boolean {
    return this.setFor(block).length < this.geometry.ways || this.has(block);
  }

  /** The least recently used line in `block`'s set that waits for nothing, of those that qualify. */
  victimFor(block: number, qualifies: (line: Line) => boolean = () => true): Line | undefined {
    const { frames } = this.host;
    const ranked = this.setFor(block)
      .filter((line) => holdsData(line.state) && qualifies(line))
      .sort((a, b) => frames.lastUse(a.frame) - frames.lastUse(b.frame));
    return ranked.length > 0 ? this.host.choose(ranked) : undefined;
  }

  /** Gives a line a place, or takes it away. */
  place(line: Line, present: boolean): void {
    const set = this.setFor(line.block);
    const at = set.indexOf(line);
    if (!present && at >= 0) set.splice(at, 1);
    if (!present || at >= 0) return;
    if (set.length >= this.geometry.ways) throw new RangeError(`no frame for block ${line.block}`);
    this.sets.set(setOf(line.block, this.geometry), [...set, line]);
  }

  blocks(): number[] {
    return [...this.sets.values()].flatMap((set) => set.map(({ block }) => block));
  }

  private setFor(block: number): Line[] {
    return this.sets.get(setOf(block, this.geometry)) ?? [];
  }
}
