/**
 * Locks and barriers, as algorithms on coherent memory.
 *
 * They have no safepoint between owning a block and updating it, so an update of several words in
 * one block is atomic. Each hand-over carries the modelled time at which it happened, which is how
 * the processors' clocks merge under an engine that has no global one.
 */
import type { Layout, Region } from '../layout.ts';
import type { WaitReason } from '../mailbox.ts';
import type { Lock } from '../public.ts';
import type { ThreadSetup } from '../setup.ts';
import { Count } from '../tally.ts';
import type { Core } from './core.ts';

export interface Synchronisation {
  lock(region: Region): Lock;
  barrier(): void;
}

// Every block here has the same shape: two 32-bit words and a time.
const FIRST = 0;
const SECOND = 4;
const STAMP = 8;

export class CoherentSynchronisation implements Synchronisation {
  private readonly view: DataView;
  private readonly nodes: number;
  private readonly watchedBarriers: readonly number[];
  private barriers = 0;

  constructor(
    private readonly core: Core,
    { nodes, watchedBarriers }: ThreadSetup,
    private readonly layout: () => Layout,
  ) {
    this.nodes = nodes;
    this.watchedBarriers = watchedBarriers;
    this.view = new DataView(core.memory.buffer);
  }

  lock(region: Region): Lock {
    return {
      acquire: () => this.core.timed('locks', () => this.acquire(region)),
      release: () => this.core.timed('locks', () => this.release(region)),
    };
  }

  /** A central barrier. Arrivals count in one block and waiters watch another, undisturbed. */
  barrier(): void {
    const { core } = this;
    const countBlock = this.layout().barrierBlock;
    const releaseBlock = countBlock + 1;
    const number = ++this.barriers;
    core.memory.tally[Count.barriers]!++;

    const count = core.write(countBlock);
    const latestNs = Math.max(this.stampAt(count), core.nowNs());
    this.view.setFloat64(count + STAMP, latestNs, true);
    if (this.increment(count + FIRST) !== Math.imul(number, this.nodes)) {
      return this.awaitChange(releaseBlock, (number - 1) | 0, { barrier: number });
    }
    core.spend(latestNs - core.nowNs());
    if (this.watchedBarriers.includes(number)) core.caller.note({ kind: 'barrier', number });
    this.signal(releaseBlock, FIRST);
  }

  /**
   * A ticket lock: FIRST is the last ticket taken and SECOND the last one finished. If waiters
   * watched the lock itself, every hand-over would wake them all, so each watches a doorbell that
   * its ticket selects. All locks share the doorbells, at the price of an occasional false ring.
   */
  private acquire({ firstBlock: block }: Region): void {
    const { core } = this;
    let lock = core.write(block);
    const turn = (this.increment(lock + FIRST) - 1) | 0;
    const doorbell = this.doorbell(block, turn);
    while (this.wordAt(lock + SECOND) !== turn) {
      const rings = this.wordAt(core.read(doorbell) + FIRST);
      // The release may have come between the two reads, and would not ring again.
      lock = core.read(block);
      if (this.wordAt(lock + SECOND) === turn) break;
      this.awaitChange(doorbell, rings, { lock: block });
      lock = core.read(block);
    }
    core.catchUp(this.stampAt(lock));
    core.memory.tally[Count.lockAcquisitions]!++;
    core.heldLocks.add(block);
  }

  private release({ firstBlock: block, name }: Region): void {
    if (!this.core.heldLocks.delete(block))
      throw new Error(`lock "${name}" is not held by this node`);
    const lock = this.signal(block, SECOND);
    const turn = this.wordAt(lock + SECOND);
    if (this.wordAt(lock + FIRST) !== turn) this.signal(this.doorbell(block, turn), FIRST);
  }

  private doorbell(lockBlock: number, turn: number): number {
    return this.layout().doorbellBlock + ((lockBlock + (turn >>> 0)) % this.nodes);
  }

  /** Adds one to a word and stamps its block with the time. Returns the block's address. */
  private signal(block: number, word: number): number {
    const frame = this.core.write(block);
    this.increment(frame + word);
    this.view.setFloat64(frame + STAMP, this.core.nowNs(), true);
    return frame;
  }

  /** The read that sees the change cannot have begun before the change was made. */
  private awaitChange(block: number, old: number, reason: WaitReason): void {
    const { core } = this;
    for (;;) {
      const beganNs = core.nowNs();
      const frame = core.read(block);
      if (this.wordAt(frame + FIRST) !== old)
        return core.spend(Math.max(0, this.stampAt(frame) - beganNs));
      core.mailbox.listHeldLocks(core.heldLocks);
      core.sleep([{ block, word: old }], reason);
    }
  }

  private wordAt(address: number): number {
    return this.view.getInt32(address, true);
  }

  private stampAt(frame: number): number {
    return this.view.getFloat64(frame + STAMP, true);
  }

  private increment(address: number): number {
    this.view.setInt32(address, this.wordAt(address) + 1, true);
    return this.wordAt(address);
  }
}
