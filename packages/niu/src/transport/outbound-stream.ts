import { Fifo } from '@floe/fabric';
import { unwrap } from './envelope.ts';
import { packetsFor, type Message } from '../message.ts';
import { WINDOW, type Report } from './report.ts';

const LONGEST_PROBE_TICKS = 50;
const CALM_STRIDE = 5;

/**
 * How long a node's streams wait before a first probe. A probe that finds nothing lost shows a slow
 * host, which more probes would only slow further. A loss shows that waiting is time wasted.
 */
export class ProbePatience {
  private firstTicks = 3 * CALM_STRIDE;
  /** The share of the silence so far that is added to the next wait. */
  private backOff = 1;

  /** How many ticks to take at a time. While nothing is lost, waking often would be pure cost. */
  get stride(): number {
    return this.firstTicks < 2 * CALM_STRIDE ? 1 : CALM_STRIDE;
  }

  waitTicks(silentTicks: number): number {
    return Math.min(Math.floor(this.firstTicks + this.backOff * silentTicks), LONGEST_PROBE_TICKS);
  }

  /** Or it made up for a lost acknowledgement, so on a lossy network this counts for little. */
  probedInVain(): void {
    this.firstTicks += this.backOff;
    this.backOff = Math.min(1.05 * this.backOff, 1);
  }

  foundLoss(): void {
    this.firstTicks = 1;
    this.backOff = 0.1;
  }
}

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
  /** Ticks since the stream last made progress. */
  quietTicks = 0;
  private readonly segments = new Fifo<Segment>();
  private acknowledged = 0;
  private inFlight = 0;
  private serial = 0;
  private ticksToLastProbe = 0;

  constructor(
    private readonly patience: ProbePatience,
    private readonly transmit: (segment: Segment, again: boolean) => void,
  ) {}

  get idle(): boolean {
    return this.segments.length === 0;
  }

  get outstanding(): number {
    return this.segments.length;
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

  /** Says whether the acknowledgement was news. */
  acknowledge(ack: number): boolean {
    const arrived = unwrap(ack, this.acknowledged) - this.acknowledged;
    if (arrived <= 0) return false;
    for (let count = 0; count < arrived; count++) this.segments.shift();
    this.acknowledged += arrived;
    this.inFlight -= arrived;
    if (this.ticksToLastProbe > 0) this.patience.probedInVain();
    this.heard();
    this.fillWindow();
    return true;
  }

  /** Sends again whatever the report shows to be lost. */
  repair(ack: number, report: Report): void {
    const firstGap = unwrap(ack, this.acknowledged);
    const lastSerial = unwrap(report.lastSerial, this.serial);
    for (let index = 0; index < this.inFlight; index++) {
      const segment = this.segments.at(index)!;
      if (segment.serial < lastSerial && report.lacks(segment.sequence - firstGap)) {
        this.launch(segment, true);
        this.patience.foundLoss();
        this.heard();
      }
    }
  }

  /** Says whether it is time for a probe. Each that goes unanswered lengthens the wait. */
  tick(ticks: number): boolean {
    if (this.idle) return false;
    const wait = this.patience.waitTicks(this.ticksToLastProbe);
    if ((this.quietTicks += ticks) < this.ticksToLastProbe + wait) return false;
    this.ticksToLastProbe = this.quietTicks;
    return true;
  }

  /** Starts the wait for a probe afresh. */
  heard(): void {
    this.quietTicks = 0;
    this.ticksToLastProbe = 0;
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
