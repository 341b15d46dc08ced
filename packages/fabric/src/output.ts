import { Fifo } from './fifo.ts';
import type { Wire } from './link.ts';
import { HIGH, NORMAL, priorityOf, type Priority } from './packet.ts';
import type { Parcel } from './parcel.ts';

/** One buffer is kept for high priority, so normal traffic needs a second. */
export const MIN_BUFFERS = 2;

/** The input buffer that a queued parcel sits in. */
export interface InputBuffer {
  vacate(): void;
}

interface Queued {
  parcel: Parcel;
  buffer: InputBuffer | undefined;
}

/**
 * The sending half of a port, in a switch or an NIU: a queue for each priority, and a count of the
 * free buffers at the far end.
 */
export class Output {
  credits: number;
  /** Packets sent. */
  packets = 0;
  /** Times that a packet was ready and could not go. */
  waits = 0;
  private readonly queues = [new Fifo<Queued>(), new Fifo<Queued>()] as const;
  private wire: Wire | undefined;
  private blocked = false;
  private pumping = false;

  constructor(private readonly farBuffers: number) {
    if (farBuffers < MIN_BUFFERS) throw new RangeError(`a link needs ${MIN_BUFFERS} buffers`);
    this.credits = farBuffers;
  }

  attach(wire: Wire): void {
    this.wire = wire;
    this.credits = this.farBuffers;
    this.pump();
  }

  detach(): void {
    this.wire = undefined;
  }

  /** Drops every packet that waits, and frees its buffer. */
  discard(): void {
    for (const queue of this.queues) while (queue.length > 0) queue.shift()!.buffer?.vacate();
  }

  /** Whether a packet of either priority would leave at once. */
  get isClear(): boolean {
    const empty = this.backlog(NORMAL) + this.backlog(HIGH) === 0;
    return empty && !this.blocked && this.credits >= MIN_BUFFERS && this.wire?.ready() === true;
  }

  backlog(priority: Priority): number {
    return this.queues[priority].length;
  }

  enqueue(parcel: Parcel, buffer?: InputBuffer): void {
    this.queues[priorityOf(parcel)].push({ parcel, buffer });
    this.pump();
  }

  addCredits(count: number): void {
    this.credits += count;
    this.pump();
  }

  /** A blocked output sends nothing and loses nothing. */
  setBlocked(blocked: boolean): void {
    this.blocked = blocked;
    this.pump();
  }

  /** Sending can bring a credit straight back, and with it a call that the loop already covers. */
  pump(): void {
    if (this.pumping) return;
    this.pumping = true;
    this.sendAll();
    this.pumping = false;
  }

  private sendAll(): void {
    for (;;) {
      const priority = this.queues[HIGH].length > 0 ? HIGH : NORMAL;
      const queue = this.queues[priority];
      if (queue.length === 0) return;
      // The last buffer is reserved, so stalled requests can never hold up a reply.
      const creditsNeeded = priority === HIGH ? 1 : 2;
      if (this.blocked || this.credits < creditsNeeded || !this.wire?.ready()) {
        this.waits++;
        return;
      }
      const { parcel, buffer } = queue.shift()!;
      this.credits--;
      this.packets++;
      this.wire.send(parcel);
      buffer?.vacate();
    }
  }
}
