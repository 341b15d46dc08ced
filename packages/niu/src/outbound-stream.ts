import { Fifo } from '@floe/fabric';
import { unwrap } from './envelope.ts';
import { packetsFor, type Message } from './message.ts';
import { WINDOW, type Report } from './report.ts';

const FIRST_PROBE_TICKS = 3;
const LONGEST_PROBE_TICKS = 48;

/** One packet's worth of a message. */
export interface Segment {
  message: Message;
  order: number;
  sentNs: number;
  index: number;
  sequence: number;
  serial: number;
}

/**
 * The packets of one priority to one node.
 *
 * No timer can tell a slow path from a lost packet, so a time-out only asks for a probe. A stream
 * keeps to one route, on which packets stay in order: a packet is therefore lost when one that was
 * transmitted after it, data or probe, has arrived without it.
 */
export class OutboundStream {
  private readonly segments = new Fifo<Segment>();
  private acknowledged = 0;
  private inFlight = 0;
  private serial = 0;
  private quietTicks = 0;
  private patienceTicks = FIRST_PROBE_TICKS;

  constructor(private readonly transmit: (segment: Segment, again: boolean) => void) {}

  get idle(): boolean {
    return this.segments.length === 0;
  }

  nextSerial(): number {
    return ++this.serial;
  }

  add(message: Message, order: number, sentNs: number): void {
    const packets = packetsFor(message.bytes.length);
    for (let index = 0; index < packets; index++) {
      const sequence = this.acknowledged + this.segments.length;
      this.segments.push({ message, order, sentNs, index, sequence, serial: 0 });
    }
    this.fillWindow();
  }

  acknowledge(ack: number): void {
    const arrived = unwrap(ack, this.acknowledged) - this.acknowledged;
    if (arrived <= 0) return;
    for (let count = 0; count < arrived; count++) this.segments.shift();
    this.acknowledged += arrived;
    this.inFlight -= arrived;
    this.heard();
    this.fillWindow();
  }

  /** Sends again whatever the report shows to be lost. */
  repair(ack: number, report: Report): void {
    const firstGap = unwrap(ack, this.acknowledged);
    const lastSerial = unwrap(report.lastSerial, this.serial);
    for (let index = 0; index < this.inFlight; index++) {
      const segment = this.segments.at(index)!;
      if (segment.serial < lastSerial && !report.has(segment.sequence - firstGap)) {
        this.launch(segment, true);
        this.heard();
      }
    }
  }

  /** Says whether it is time for a probe. Each that goes unanswered doubles the wait. */
  tick(): boolean {
    if (this.idle || ++this.quietTicks < this.patienceTicks) return false;
    this.quietTicks = 0;
    this.patienceTicks = Math.min(2 * this.patienceTicks, LONGEST_PROBE_TICKS);
    return true;
  }

  private heard(): void {
    this.quietTicks = 0;
    this.patienceTicks = FIRST_PROBE_TICKS;
  }

  private fillWindow(): void {
    while (this.inFlight < Math.min(WINDOW, this.segments.length)) {
      this.launch(this.segments.at(this.inFlight++)!, false);
    }
  }

  private launch(segment: Segment, again: boolean): void {
    segment.serial = this.nextSerial();
    this.transmit(segment, again);
  }
}
