import type { NodeMemory } from '../node-memory.ts';
import type { ThreadSetup } from '../setup.ts';
import { Count } from '../tally.ts';

/**
 * Tells the controller which frames are in use, at no cost to the hit path.
 *
 * A table entry that is negated sends the next access down the slow path, which marks the frame.
 * The controller writes each entry that way.
 * Victims are chosen only when something misses, so it is enough to see each block once between
 * two misses, and only once the attraction memory is filling up.
 */
export class Recency {
  /** The blocks whose entries may be plain. */
  private readonly seen = new Set<number>();
  private filling: boolean;
  private accesses = 0;
  private readonly exact: boolean;
  private readonly capacityFrames: number;

  constructor(
    private readonly memory: NodeMemory,
    { recency, capacityFrames, confined }: ThreadSetup,
  ) {
    this.filling = confined;
    this.exact = recency === 'exact';
    this.capacityFrames = capacityFrames;
  }

  /** With columns, blocks are replaced long before the memory fills. */
  expectReplacement(): void {
    this.filling = true;
  }

  /** The block is mapped, and about to be used. Returns the address of its frame. */
  use(block: number, missed: boolean): number {
    const { memory } = this;
    const address = Math.abs(memory.readTable[block]!);
    const frame = memory.frameAt(address);
    const accesses = memory.tally[Count.reads]! + memory.tally[Count.writes]!;
    memory.lastUse[frame] = accesses;
    memory.uses[frame]! += this.exact ? accesses - this.accesses : 1;
    this.accesses = accesses;
    this.filling ||= 2 * frame >= this.capacityFrames;
    if (missed && this.filling) {
      for (const earlier of this.seen) this.sign(earlier, -1);
      this.seen.clear();
    }
    if (!this.exact) this.seen.add(block);
    this.sign(block, this.exact ? -1 : 1);
    return address;
  }

  private sign(block: number, sign: 1 | -1): void {
    const { readTable, writeTable } = this.memory;
    if (sign * readTable[block]! < 0) readTable[block]! *= -1;
    if (sign * writeTable[block]! < 0) writeTable[block]! *= -1;
  }
}
