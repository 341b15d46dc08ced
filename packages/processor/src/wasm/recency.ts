import type { NodeMemory } from '../node-memory.ts';
import type { ThreadSetup } from '../setup.ts';
import { Count } from '../tally.ts';

/**
 * Lets the core see which blocks are in use, though compiled code has no countdown in its hit path.
 *
 * A table entry that is negated sends the next access down the slow path, which marks the frame.
 * Victims are chosen only when something misses, so it is enough to see each block once between
 * two misses, and only once the attraction memory is filling up.
 */
export class Recency {
  private seen: number[] = [];
  private misses = 0;
  private filling = false;
  private readonly exact: boolean;

  constructor(
    private readonly memory: NodeMemory,
    { recency }: ThreadSetup,
  ) {
    this.exact = recency === 'exact';
  }

  /** Makes the entries of a block plain again. */
  reveal(block: number): void {
    const { readTable, writeTable } = this.memory;
    if (readTable[block]! < 0) readTable[block]! *= -1;
    if (writeTable[block]! < 0) writeTable[block]! *= -1;
  }

  used(block: number, frameAddress: number): void {
    if (this.exact) return this.hide(block);
    const { memory } = this;
    this.filling ||= 2 * memory.frameAt(frameAddress) >= memory.plan.frames;
    if (!this.filling) return;
    const misses = memory.tally[Count.readMisses]! + memory.tally[Count.writeMisses]!;
    if (misses !== this.misses || this.seen.length > memory.plan.frames) {
      for (const earlier of this.seen) if (earlier !== block) this.hide(earlier);
      this.seen = [];
      this.misses = misses;
    }
    if (this.seen.at(-1) !== block) this.seen.push(block);
  }

  private hide(block: number): void {
    const { readTable, writeTable } = this.memory;
    if (readTable[block]! > 0) readTable[block]! *= -1;
    if (writeTable[block]! > 0) writeTable[block]! *= -1;
  }
}
