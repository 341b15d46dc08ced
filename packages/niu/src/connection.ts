import {
  HIGH,
  hopsOf,
  MAX_PAYLOAD_BYTES,
  NORMAL,
  priorityOf,
  type Output,
  type Parcel,
  type Priority,
} from '@floe/fabric';
import { Kind, payloadOf, unwrap, wrap, type Envelope } from './envelope.ts';
import { InboundStream } from './inbound-stream.ts';
import type { Message } from './message.ts';
import { OutboundStream, type Segment } from './outbound-stream.ts';
import { decodeReport, WINDOW } from './report.ts';

const PRIORITIES = [NORMAL, HIGH] as const;
const NO_PAYLOAD = new Uint8Array(0);

export interface TransportCounters {
  /** Data packets, each counted once. */
  packets: number;
  retransmits: number;
  probes: number;
  /** Packets that arrived damaged, or at the wrong node. */
  discards: number;
  duplicates: number;
}

export interface Delivery {
  message: Message;
  sentNs: number;
  switches: number;
}

/** What the connections of one node share. */
export interface Station {
  node: number;
  output: Output;
  counters: TransportCounters;
  deliver(delivery: Delivery): void;
}

/** Everything between this node and one other: a stream each way for each priority. */
export class Connection {
  private readonly outbound: readonly [OutboundStream, OutboundStream];
  private readonly inbound: readonly [InboundStream, InboundStream];
  private readonly uproute: number;
  private orderedSent = 0;
  private orderedDelivered = 0;
  private readonly outOfTurn = new Map<number, Delivery>();

  constructor(
    private readonly station: Station,
    private readonly peer: number,
  ) {
    const outbound = () => new OutboundStream((segment, again) => this.sendData(segment, again));
    const inbound = (priority: Priority) =>
      new InboundStream(priority, (bytes, envelope, last) => this.sort(bytes, envelope, last));
    this.outbound = [outbound(), outbound()];
    this.inbound = [inbound(NORMAL), inbound(HIGH)];
    // The same from both ends, and different for neighbouring pairs, which spreads the load.
    this.uproute = station.node ^ peer;
  }

  /** Whether nothing is left to acknowledge, in either direction. */
  get idle(): boolean {
    return PRIORITIES.every((p) => this.outbound[p].idle && this.inbound[p].unannounced === 0);
  }

  send(message: Message, sentNs: number): void {
    this.outbound[message.priority].add(message, message.ordered ? this.orderedSent++ : 0, sentNs);
  }

  receive(envelope: Envelope, parcel: Parcel): void {
    this.outbound[NORMAL].acknowledge(envelope.normalAck);
    this.outbound[HIGH].acknowledge(envelope.highAck);
    if (envelope.kind === Kind.Report) {
      const report = decodeReport(payloadOf(parcel));
      const ack = report.priority === HIGH ? envelope.highAck : envelope.normalAck;
      this.outbound[report.priority].repair(ack, report);
      return;
    }
    const priority = priorityOf(parcel);
    const stream = this.inbound[priority];
    const skipped = stream.noteSerial(envelope.serial);
    const isProbe = envelope.kind === Kind.Probe;
    if (!isProbe && !stream.accept(envelope, parcel)) this.station.counters.duplicates++;
    if (isProbe || skipped || stream.unannounced >= WINDOW / 4) this.sendReport(priority);
  }

  tick(): void {
    for (const priority of PRIORITIES) {
      if (this.inbound[priority].unannounced > 0) this.sendReport(priority);
      if (this.outbound[priority].tick()) this.sendProbe(priority);
    }
  }

  private sort(bytes: Uint8Array, envelope: Envelope, last: Parcel): void {
    const ordered = envelope.kind === Kind.OrderedData;
    const message = {
      source: this.peer,
      destination: this.station.node,
      queue: envelope.queue,
      priority: priorityOf(last),
      ordered,
      requester: envelope.requester,
      bytes,
    };
    let next: Delivery | undefined = { message, sentNs: envelope.sentNs, switches: hopsOf(last) };
    if (!ordered) return this.station.deliver(next);
    const order = unwrap(envelope.order, this.orderedDelivered);
    if (order !== this.orderedDelivered) return void this.outOfTurn.set(order, next);
    while (next) {
      this.outOfTurn.delete(this.orderedDelivered++);
      this.station.deliver(next);
      next = this.outOfTurn.get(this.orderedDelivered);
    }
  }

  private sendData(segment: Segment, again: boolean): void {
    const { message, index } = segment;
    const envelope = this.envelope(message.ordered ? Kind.OrderedData : Kind.Data, segment.serial);
    envelope.queue = message.queue;
    envelope.sequence = segment.sequence;
    envelope.order = segment.order;
    envelope.messageBytes = message.bytes.length;
    envelope.sentNs = segment.sentNs;
    envelope.requester = message.requester;
    const start = index * MAX_PAYLOAD_BYTES;
    this.emit(message.priority, message.bytes.subarray(start, start + MAX_PAYLOAD_BYTES), envelope);
    if (again) this.station.counters.retransmits++;
    else this.station.counters.packets++;
  }

  private sendProbe(priority: Priority): void {
    if (this.isBackedUp(priority)) return;
    this.emit(
      priority,
      NO_PAYLOAD,
      this.envelope(Kind.Probe, this.outbound[priority].nextSerial()),
    );
    this.station.counters.probes++;
  }

  private sendReport(about: Priority): void {
    if (this.isBackedUp(HIGH)) return;
    this.emit(HIGH, this.inbound[about].report(), this.envelope(Kind.Report, 0));
  }

  /** Windows bound the data that waits for a stalled link. This bounds the probes and reports. */
  private isBackedUp(priority: Priority): boolean {
    return this.station.output.backlog(priority) > 2 * WINDOW;
  }

  private envelope(kind: Kind, serial: number): Envelope {
    return {
      source: this.station.node,
      kind,
      queue: 0,
      sequence: 0,
      serial,
      order: 0,
      messageBytes: 0,
      normalAck: this.inbound[NORMAL].announce(),
      highAck: this.inbound[HIGH].announce(),
      sentNs: 0,
      requester: 0,
    };
  }

  private emit(priority: Priority, payload: Uint8Array, envelope: Envelope): void {
    const header = { priority, uproute: this.uproute, destination: this.peer, partition: 0 };
    this.station.output.enqueue(wrap(header, payload, envelope));
  }
}
