/**
 * How one thread wakes another, with nothing but coherent memory.
 *
 * A bell is a block that counts its rings. Ringing it takes the block from every node on which
 * somebody sleeps, and that loss wakes them. A node's inbox is a bell with a list of new threads.
 */
import type { Core } from '../thread/core.ts';
import type { Accesses } from './accesses.ts';
import { BELLS, type AddressSpace } from './address-space.ts';

const RINGS = 0;
const NEWEST = 4;
/** The modelled time of the last ring, which is how clocks merge under an engine with no global one. */
const STAMP = 8;

export class Bells {
  private readonly view: DataView;

  constructor(
    private readonly core: Core,
    private readonly space: AddressSpace,
    private readonly accesses: Accesses,
  ) {
    this.view = new DataView(core.memory.buffer);
  }

  /** Keys share the bells, at the price of an occasional false ring. */
  bellFor(key: number): number {
    return this.space.firstBell + ((key >>> 0) % BELLS);
  }

  inboxOf(node: number): number {
    return this.space.firstInbox + node;
  }

  rings(bell: number): number {
    return this.view.getInt32(this.space.frameOf(bell, false, 0) + RINGS, true);
  }

  /** When its ringing can first have been heard here, or nothing if it has not rung. */
  heardNs(bell: number, rings: number): number | undefined {
    const beganNs = this.core.nowNs();
    const frame = this.space.frameOf(bell, false, 0);
    if (this.view.getInt32(frame + RINGS, true) === rings) return undefined;
    return this.view.getFloat64(frame + STAMP, true) + this.core.nowNs() - beganNs;
  }

  ring(bell: number): void {
    this.ringAt(this.space.frameOf(bell, true, 1));
  }

  /** A launch record's first word links it to the one that was posted before it. */
  post(node: number, launch: number): void {
    for (let newest = 0; ;) {
      const frame = this.space.frameOf(this.inboxOf(node), true, 1);
      if (this.view.getUint32(frame + NEWEST, true) === newest) {
        this.view.setUint32(frame + NEWEST, launch, true);
        return this.ringAt(frame);
      }
      newest = this.view.getUint32(frame + NEWEST, true);
      this.accesses.setWords(launch, newest);
    }
  }

  /** Empties an inbox. The oldest launch record comes first. */
  collect(node: number): { launches: number[]; rings: number } {
    const frame = this.space.frameOf(this.inboxOf(node), true, 1);
    const rings = this.view.getInt32(frame + RINGS, true);
    const launches = [];
    let launch = this.view.getUint32(frame + NEWEST, true);
    this.view.setUint32(frame + NEWEST, 0, true);
    for (; launch !== 0; launch = this.accesses.word(launch)) launches.unshift(launch);
    return { launches, rings };
  }

  private ringAt(frame: number): void {
    const { view } = this;
    view.setInt32(frame + RINGS, view.getInt32(frame + RINGS, true) + 1, true);
    view.setFloat64(frame + STAMP, this.core.nowNs(), true);
  }
}
