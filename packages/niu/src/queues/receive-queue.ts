import { Fifo } from '@floe/fabric';
import type { Core } from '../core.ts';
import type { Arrival } from '../message.ts';
import type { QueueKind } from '../names.ts';
import type { Sink } from '../receive-unit.ts';
import type { FlowControl } from './flow-control.ts';
import { MAX_LINES, split, tagOnLinesFor, unitsFor } from './formats.ts';
import { Ring, RING_UNITS } from './ring.ts';

export interface Incoming {
  source: number;
  bytes: Uint8Array;
  /** Whether data for it waits in the companion ring. */
  hasTagOn: boolean;
  requester: number;
  arrivalNs: number;
}

/**
 * A finite queue from the network to software.
 *
 * What hardware cannot put straight into the ring is diverted to the service processor, which keeps
 * it in memory and copies it in when it can. Once one message has been diverted the next must be
 * too, or it would overtake. So a queue can stop being resident, or start, at any moment.
 */
export class ReceiveQueue implements Sink {
  /** If not, its ring is in memory, where only the service processor can write. */
  resident = true;
  /** If not, a full ring blocks the network, which is safe only if it is sure to be read. */
  overflows = true;
  /** Whether the NIU, and not software, clears a Basic message's lines from the processor's cache. */
  reclaim = false;
  /** The most messages that have waited outside the ring. */
  peakDiverted = 0;
  private readonly ring: Ring<Incoming>;
  private readonly companion = new Ring<Uint8Array>(MAX_LINES);
  private readonly diverted = new Fifo<Arrival>();
  /** Entries that software has read, and whose lines are still being reclaimed. */
  private released = 0;
  /** What the ring and the diverted messages add up to. */
  private depthUnits = 0;
  private copying = false;
  private throttled = false;

  constructor(
    private readonly core: Core,
    private readonly flowControl: FlowControl,
    private readonly id: number,
    private readonly kind: QueueKind,
  ) {
    this.ring = new Ring(kind === 'basic' ? MAX_LINES : 1);
  }

  /** Messages that have arrived and have not been read. */
  get unread(): number {
    return this.ring.length - this.released + this.diverted.length;
  }

  get head(): Incoming | undefined {
    return this.ring.at(this.released);
  }

  accept(arrival: Arrival): boolean {
    const { counters } = this.core;
    const { message, arrivalNs } = arrival;
    const units = this.depthOf(message.bytes);
    const inHardware = this.resident && this.diverted.length === 0;
    const full = inHardware ? !this.fits(arrival) : this.depthUnits + units >= RING_UNITS;
    if (full && message.droppable) {
      counters.dropped++;
      return true;
    }
    if (full && !this.overflows) return false;
    this.depthUnits += units;
    if (inHardware && !full) {
      this.enter(arrival, arrivalNs);
      return true;
    }
    counters.diverted++;
    this.diverted.push(arrival);
    this.peakDiverted = Math.max(this.peakDiverted, this.diverted.length);
    if (this.depthUnits >= RING_UNITS) this.throttle(true, message.requester, arrivalNs);
    this.copyNext(arrivalNs);
    return true;
  }

  /** Moves the consumer pointer past the head. */
  take(nowNs: number): Incoming | undefined {
    const { head } = this;
    if (!head) return undefined;
    const units = unitsFor(this.kind, head.bytes);
    const reclaimNs = this.reclaim && this.kind === 'basic' ? units * this.core.costs.lineNs : 0;
    this.released++;
    this.core.agenda.at(Math.max(nowNs, head.arrivalNs) + reclaimNs, (freedNs) => {
      this.released--;
      const { bytes, hasTagOn } = this.ring.shift()!;
      this.freed(hasTagOn ? 0 : unitsFor(this.kind, bytes), freedNs);
    });
    return head;
  }

  /** The oldest TagOn data of an Express queue, which software frees apart from its message. */
  takeTagOn(nowNs: number): Uint8Array | undefined {
    const data = this.companion.shift();
    if (data)
      this.core.agenda.at(nowNs, (freedNs) => this.freed(tagOnLinesFor(data.length), freedNs));
    return data;
  }

  private freed(units: number, nowNs: number): void {
    this.depthUnits -= units;
    if (this.depthUnits <= RING_UNITS / 2) this.throttle(false, this.core.node, nowNs);
    this.copyNext(nowNs);
    this.core.receiveUnit.retry(nowNs);
  }

  private throttle(throttled: boolean, requester: number, nowNs: number): void {
    if (throttled === this.throttled) return;
    this.throttled = throttled;
    this.flowControl.announce(this.id, throttled, requester, nowNs);
  }

  /** Two phases, with the copy between them. Only this fills the ring meanwhile, so the room stays. */
  private copyNext(nowNs: number): void {
    const next = this.diverted.at(0);
    if (this.copying || !next || !this.fits(next)) return;
    this.copying = true;
    const { serviceProcessor, costs } = this.core;
    const { requester, bytes } = next.message;
    const copyNs = this.depthOf(bytes) * costs.lineNs;
    const finish = (doneNs: number) => {
      this.enter(this.diverted.shift()!, doneNs);
      this.copying = false;
      this.copyNext(0);
    };
    serviceProcessor.work(requester, Math.max(nowNs, next.arrivalNs), costs.demultiplexNs, (ns) =>
      serviceProcessor.work(requester, ns + copyNs, costs.retireNs, finish),
    );
  }

  /** A message with TagOn data counts for its lines in the companion ring, which fills first. */
  private depthOf(whole: Uint8Array): number {
    const [bytes, tagOn] = split(this.kind, whole);
    return tagOn ? tagOnLinesFor(tagOn.length) : unitsFor(this.kind, bytes);
  }

  private fits({ message }: Arrival): boolean {
    const [bytes, tagOn] = split(this.kind, message.bytes);
    return (
      this.ring.fits(unitsFor(this.kind, bytes)) &&
      (!tagOn || this.companion.fits(tagOnLinesFor(tagOn.length)))
    );
  }

  private enter({ message }: Arrival, arrivalNs: number): void {
    const { source, requester } = message;
    const [bytes, tagOn] = split(this.kind, message.bytes);
    const incoming = { source, bytes, hasTagOn: tagOn !== undefined, requester, arrivalNs };
    this.ring.push(incoming, unitsFor(this.kind, bytes));
    if (tagOn) this.companion.push(tagOn, tagOnLinesFor(tagOn.length));
  }
}
