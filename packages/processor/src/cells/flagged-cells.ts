/**
 * Write-once cells on coherent memory. Each has a flag word, the time of its write and its value.
 *
 * A sleeper can watch only a block's first word, so the first flag of a block also counts the block's
 * writes. The blocks of several cells may not fit on a node together, so a wait for any of them
 * marks their flags and watches a single bell, in the array's last block, which their writers ring.
 */
import { CELL_BYTES, type Region } from '../layout.ts';
import { describeThrown } from '../program.ts';
import type { ThreadSetup } from '../setup.ts';
import { packSpan } from '../span.ts';
import type { TypedArray } from '../thread/bulk.ts';
import type { Core } from '../thread/core.ts';
import { CellArray } from './cell-array.ts';

const STAMP = 4;
const VALUE = 8;

// The parts of a flag. The writer is its node's number plus one.
const WRITER = 0x1ff;
const RING = 0x200;
const ONE_WRITE = 0x400;

export class FlaggedCells extends CellArray {
  private readonly view: DataView;
  private readonly perBlock: number;

  constructor(
    core: Core,
    private readonly setup: ThreadSetup,
    region: Region,
    length: number,
  ) {
    const perBlock = setup.plan.blockBytes / CELL_BYTES;
    super(core, region, length, perBlock * Math.max(1, setup.fetchAheadBlocks));
    this.view = new DataView(core.memory.buffer);
    this.perBlock = perBlock;
  }

  protected load(index: number): number {
    const { core, view } = this;
    for (;;) {
      const beganNs = core.nowNs();
      const cell = this.addressOf(index, 'read');
      if (this.wordAt(cell) & WRITER) {
        // With no global clock, the read must be put after the write.
        const earlyNs = view.getFloat32(cell + STAMP, true) - beganNs;
        if (!this.setup.deterministic && earlyNs > 0)
          core.timed('waiting', () => core.spend(earlyNs));
        return view.getFloat64(cell + VALUE, true);
      }
      this.sleep(this.blockOf(index), this.wordAt(cell - this.offsetOf(index)), [index]);
    }
  }

  protected loadRun(start: number, into: TypedArray): void {
    this.sendFor(start, into.length);
    for (let at = 0; at < into.length; at++) into[at] = this.load(start + at);
  }

  protected store(start: number, values: ArrayLike<number>): void {
    const { core, view } = this;
    for (let at = 0; at < values.length; at++) {
      const value = Number(values[at]);
      const cell = this.addressOf(start + at, 'write');
      const flag = this.wordAt(cell);
      if (flag & WRITER) this.reportSecondWrite(start + at, (flag & WRITER) - 1);
      this.addTo(cell, this.setup.node + 1);
      this.addTo(cell - this.offsetOf(start + at), ONE_WRITE);
      view.setFloat32(cell + STAMP, core.nowNs(), true);
      view.setFloat64(cell + VALUE, value, true);
      if (flag & RING) this.addTo(core.write(this.bell), 1);
    }
  }

  /** Fetches the blocks as they are now, with however many of their cells have been written. */
  protected sendFor(start: number, count: number): void {
    const { core } = this;
    const end = this.blockOf(start + count - 1) + 1;
    for (let block = this.blockOf(start); block < end; block++) {
      if (core.memory.readTable[block] !== 0) continue;
      const blocks = Math.max(1, Math.min(this.setup.fetchAheadBlocks, end - block));
      core.fetchAhead(block, blocks, false);
      block += blocks - 1;
    }
  }

  protected awaitAny(indexes: number[]): number {
    const { core } = this;
    const isWritten = (index: number) => {
      const flag = this.wordAt(this.addressOf(index, 'read'));
      return (flag & WRITER) !== 0;
    };
    const isWrittenOrWillRing = (index: number) => {
      const cell = this.addressOf(index, 'write');
      this.view.setInt32(cell, this.wordAt(cell) | RING, true);
      return (this.wordAt(cell) & WRITER) !== 0;
    };
    let found = indexes.find(isWritten);
    for (let test = isWrittenOrWillRing; found === undefined; test = isWritten) {
      const rings = this.wordAt(core.read(this.bell));
      found = indexes.find(test);
      // The search may have pushed the bell out, and only a ring is a reason to search again.
      while (found === undefined && this.wordAt(core.read(this.bell)) === rings)
        this.sleep(this.bell, rings, indexes);
    }
    return found;
  }

  private get bell(): number {
    return this.region.firstBlock + this.region.blocks - 1;
  }

  private blockOf(index: number): number {
    return this.region.firstBlock + Math.floor(index / this.perBlock);
  }

  private offsetOf(index: number): number {
    return (index % this.perBlock) * CELL_BYTES;
  }

  private addressOf(index: number, access: 'read' | 'write'): number {
    const offset = this.offsetOf(index);
    return this.core[access](this.blockOf(index), 1, packSpan(offset, CELL_BYTES)) + offset;
  }

  private wordAt(address: number): number {
    return this.view.getInt32(address, true);
  }

  private addTo(address: number, amount: number): void {
    this.view.setInt32(address, this.wordAt(address) + amount, true);
  }

  private sleep(block: number, word: number, indexes: number[]): void {
    const { core } = this;
    const reason = { cells: this.region.firstBlock, index: indexes[0]!, count: indexes.length };
    core.mailbox.listHeldLocks(core.heldLocks);
    core.timed('waiting', () => core.sleep([{ block, word }], reason));
  }

  /** The note is never answered, so the program cannot catch this, just as on write-once memory. */
  private reportSecondWrite(index: number, first: number): void {
    const second = this.setup.node;
    const who = first === second ? `both times by n${first}` : `by n${first} and by n${second}`;
    const cause = `cell ${this.region.name}[${index}] was written twice, ${who}`;
    const thrown = describeThrown(new Error(cause));
    this.core.caller.note({ kind: 'threw', during: 'run', thrown });
  }
}
