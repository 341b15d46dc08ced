import {
  MIN_PACKET_BYTES,
  modelledBytesOf,
  type Parcel,
  type Port,
  type Wire,
} from '@floe/machine';
import type { EventQueue } from './event-queue.ts';
import type { TraceHash } from './trace-hash.ts';

export interface WireTiming {
  latencyNs: number;
  /** Drawn for each packet, and added to the latency. */
  delayNs: () => number;
  byteNs: number;
  /** A switch cuts through as soon as it has the head. An NIU waits for the tail. */
  waitsForTail: boolean;
  /** How many credits go back together. */
  creditBatch: number;
}

/** One direction of a simulated link, which carries one packet at a time. */
export class TimedWire implements Wire {
  private freeAtNs = 0;
  private resumeIsDue = false;
  private credits = 0;
  private dead = false;

  constructor(
    private readonly events: EventQueue,
    private readonly hash: TraceHash,
    private readonly near: Port,
    private readonly far: Port,
    private readonly timing: WireTiming,
  ) {}

  ready(): boolean {
    if (this.events.nowNs >= this.freeAtNs) return true;
    if (!this.resumeIsDue) this.events.at(this.freeAtNs, this.resume);
    this.resumeIsDue = true;
    return false;
  }

  send(parcel: Parcel): void {
    const { events } = this;
    const { latencyNs, delayNs, byteNs, waitsForTail } = this.timing;
    const bytes = modelledBytesOf(parcel);
    const tailNs = waitsForTail ? Math.max(0, bytes - MIN_PACKET_BYTES) * byteNs : 0;
    this.freeAtNs = events.nowNs + bytes * byteNs;
    events.at(events.nowNs + latencyNs + delayNs() + tailNs, () => {
      if (this.dead) return;
      this.hash.fold(events.nowNs, digestOf(parcel));
      this.far.receive(parcel);
    });
  }

  returnCredit(): void {
    if (++this.credits < this.timing.creditBatch) return;
    this.credits = 0;
    this.events.at(this.events.nowNs + this.timing.latencyNs, this.credit);
  }

  /** Whatever is on the wire is lost. */
  cut(): void {
    this.dead = true;
  }

  private readonly credit = (): void => {
    if (!this.dead) this.far.receiveCredits(this.timing.creditBatch);
  };

  private readonly resume = (): void => {
    this.resumeIsDue = false;
    this.near.resume();
  };
}

/** The envelope's CRC-32, which stands for the whole parcel. */
function digestOf(parcel: Parcel): number {
  const at = parcel.length - 6;
  return parcel[at]! | (parcel[at + 1]! << 8) | (parcel[at + 2]! << 16) | (parcel[at + 3]! << 24);
}
