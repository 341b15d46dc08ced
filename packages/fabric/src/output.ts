import { Fifo } from './fifo.ts';
import type { Wire } from './link.ts';
import { HIGH, NORMAL, priorityOf, type Priority } from './packet.ts';
import type { Parcel } from './parcel.ts';

/** One buffer is kept for high priority, so normal traffic needs a second. */
export const MIN_BUFFERS = 2;

/** The input buffer that a queued parcel sits in. */
export interface InputBuffer {
  readonly facesUp?: boolean;
  vacate(): void;
}

/**
 * - `blocked` sends nothing and loses nothing.
 * - `disabled` sends nothing, and ignores credits.
 * - `flushing` sends whether or not the far end has room, and ignores credits.
 */
export const OUTPUT_STATES = ['enabled', 'blocked', 'disabled', 'flushing'] as const;
export type OutputState = (typeof OUTPUT_STATES)[number];

export interface OutputObserver {
  sent(parcel: Parcel, priority: Priority, from: InputBuffer | undefined): void;
  /** The output has begun, or ceased, to hold a packet that it may not send. */
  stalled(stalled: boolean): void;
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
  /** Packets that wait, at either priority. */
  queued = 0;
  private readonly queues = [new Fifo<Queued>(), new Fifo<Queued>()] as const;
  private wire: Wire | undefined;
  private currentState: OutputState = 'enabled';
  private stalled = false;
  private pumping = false;

  /** A change to `farBuffers` takes effect when the count of credits next starts afresh. */
  constructor(
    public farBuffers: number,
    private readonly observer?: OutputObserver,
  ) {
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
    while (this.queued > 0) this.take(this.nextPriority).buffer?.vacate();
    this.setStalled(false);
  }

  /** Forgets the packets that sit in one input's buffers, without telling that input. */
  erase(buffer: InputBuffer): void {
    for (const queue of this.queues) {
      for (let left = queue.length; left > 0; left--) {
        const queued = queue.shift()!;
        if (queued.buffer !== buffer) queue.push(queued);
        else this.queued--;
      }
    }
    if (this.queued === 0) this.setStalled(false);
  }

  /** Whether a packet of either priority would leave at once. */
  get isClear(): boolean {
    return this.queued === 0 && this.maySend(NORMAL) && this.wire?.ready() === true;
  }

  backlog(priority: Priority): number {
    return this.queues[priority].length;
  }

  enqueue(parcel: Parcel, buffer?: InputBuffer): void {
    const priority = priorityOf(parcel);
    // Most packets find the way clear, and this spares them the queue and its allocation.
    if (!this.pumping && this.queued === 0 && this.maySend(priority) && this.wire?.ready()) {
      this.pumping = true;
      this.send(this.wire, parcel, priority, buffer);
      this.pumping = false;
      if (this.queued === 0) return;
    } else {
      this.queues[priority].push({ parcel, buffer });
      this.queued++;
    }
    this.pump();
  }

  addCredits(count: number): void {
    if (this.countsCredits) this.credits += count;
    this.pump();
  }

  get state(): OutputState {
    return this.currentState;
  }

  /** An output that has been ignoring credits starts again by taking every far buffer to be free. */
  setState(state: OutputState): void {
    if (state !== this.currentState && !this.countsCredits) this.credits = this.farBuffers;
    this.currentState = state;
    this.pump();
  }

  setBlocked(blocked: boolean): void {
    this.setState(blocked ? 'blocked' : 'enabled');
  }

  /** Sending can bring a credit straight back, and with it a call that the loop already covers. */
  pump(): void {
    if (this.pumping || this.queued === 0) return;
    this.pumping = true;
    this.sendAll();
    this.pumping = false;
  }

  private get countsCredits(): boolean {
    return this.currentState === 'enabled' || this.currentState === 'blocked';
  }

  /** The last buffer is reserved, so stalled requests can never hold up a reply. */
  private maySend(priority: Priority): boolean {
    if (this.currentState !== 'enabled') return this.currentState === 'flushing';
    return this.credits >= (priority === HIGH ? 1 : 2);
  }

  private sendAll(): void {
    while (this.queued > 0) {
      const priority = this.nextPriority;
      // A wire that is not ready is busy with the last packet, which is no stall.
      this.setStalled(!this.maySend(priority));
      if (this.stalled || !this.wire?.ready()) {
        this.waits++;
        return;
      }
      const { parcel, buffer } = this.take(priority);
      this.send(this.wire, parcel, priority, buffer);
    }
  }

  private get nextPriority(): Priority {
    return this.queues[HIGH].length > 0 ? HIGH : NORMAL;
  }

  private take(priority: Priority): Queued {
    this.queued--;
    return this.queues[priority].shift()!;
  }

  private send(wire: Wire, parcel: Parcel, priority: Priority, from: InputBuffer | undefined) {
    if (this.currentState === 'enabled') this.credits--;
    this.packets++;
    this.observer?.sent(parcel, priority, from);
    wire.send(parcel);
    from?.vacate();
  }

  private setStalled(stalled: boolean): void {
    if (stalled === this.stalled) return;
    this.stalled = stalled;
    this.observer?.stalled(stalled);
  }
}
