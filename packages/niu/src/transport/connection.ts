import {
  HIGH,
  hopsOf,
  MAX_PAYLOAD_BYTES,
  NORMAL,
  priorityOf,
  uprouteOf,
  type Output,
  type Parcel,
  type Priority,
} from '@floe/fabric';
import { bareEnvelope, Kind, payloadOf, unwrap, wrap, type Envelope } from './envelope.ts';
import { InboundStream } from './inbound-stream.ts';
import type { Message } from '../message.ts';
import { OutboundStream, type ProbePatience, type Segment } from './outbound-stream.ts';
import { Route } from './route.ts';
import { decodeReport, WINDOW } from './report.ts';

const PRIORITIES = [NORMAL, HIGH] as const;
/** Windows bound the data that waits for a stalled link. This bounds the reports. */
const LONGEST_BACKLOG = 2 * WINDOW;
const NO_PAYLOAD = new Uint8Array(0);

export interface TransportCounters {
  /** Data packets, each counted once. */
  packets: number;
  retransmits: number;
  probes: number;
  /** Packets that arrived damaged, or at the wrong node. */
  discards: number;
  duplicates: number;
  /** Moves to another up-route. */
  reroutes: number;
}

/** What a transport knows of the network beyond its link. */
export interface Reach {
  /** How many up-routes lead to a node. */
  paths(peer: number): number;
  patienceMs: number;
  /** The node has acknowledged nothing for that long. The transport goes on trying. */
  silent(peer: number): void;
}

export interface Delivery {
  message: Message;
  sentNs: number;
  switches: number;
  uproute: number;
}

/** What the connections of one node share. */
export interface Station {
  node: number;
  output: Output;
  counters: TransportCounters;
  reach: Reach;
  patience: ProbePatience;
  deliver(delivery: Delivery): void;
}

/** One ordering set between this node and another: a stream each way for each priority. */
export class Connection {
  private readonly outbound: readonly [OutboundStream, OutboundStream];
  private readonly inbound: readonly [InboundStream, InboundStream];
  private readonly route: Route;
  /** The up-route that last brought a packet from the peer. It is the one known to work for answers. */
  private answerRoute: number;
  private silentMs = 0;
  private orderedSent = 0;
  private orderedDelivered = 0;
  private readonly outOfTurn = new Map<number, Delivery>();

  constructor(
    private readonly station: Station,
    private readonly peer: number,
    private readonly orderingSet: number,
  ) {
    const outbound = () =>
      new OutboundStream(station.patience, (segment, again) => this.sendData(segment, again));
    const inbound = (priority: Priority) =>
      new InboundStream(priority, (bytes, envelope, last) => this.sort(bytes, envelope, last));
    this.outbound = [outbound(), outbound()];
    this.inbound = [inbound(NORMAL), inbound(HIGH)];
    // The same from both ends, and different for neighbouring pairs and sets, which spreads the load.
    this.answerRoute = station.node ^ peer ^ orderingSet;
    this.route = new Route(this.answerRoute, station.reach.paths(peer));
  }

  /** Whether nothing is left to acknowledge, in either direction. */
  get idle(): boolean {
    return PRIORITIES.every((p) => this.outbound[p].idle && this.inbound[p].unannounced === 0);
  }

  /** How many packets have yet to be acknowledged. */
  outstanding(priority: Priority): number {
    return this.outbound[priority].outstanding;
  }

  send(message: Message, sentNs: number): void {
    this.outbound[message.priority].add(message, message.ordered ? this.orderedSent++ : 0, sentNs);
  }

  receive(envelope: Envelope, parcel: Parcel): void {
    if (envelope.kind === Kind.Scout) return this.sendBare(Kind.Echo, uprouteOf(parcel));
    if (envelope.kind === Kind.Echo) return this.route.echoed(uprouteOf(parcel));
    if (this.outbound[NORMAL].acknowledge(envelope.normalAck)) this.silentMs = 0;
    if (this.outbound[HIGH].acknowledge(envelope.highAck)) this.silentMs = 0;
    if (envelope.kind === Kind.Report) {
      const report = decodeReport(payloadOf(parcel));
      const ack = report.priority === HIGH ? envelope.highAck : envelope.normalAck;
      this.outbound[report.priority].repair(ack, report);
      return;
    }
    this.answerRoute = uprouteOf(parcel);
    const priority = priorityOf(parcel);
    const stream = this.inbound[priority];
    const skipped = stream.noteSerial(envelope.serial);
    const isProbe = envelope.kind === Kind.Probe;
    if (!isProbe && !stream.accept(envelope, parcel)) this.station.counters.duplicates++;
    if (isProbe || skipped || stream.unannounced >= WINDOW / 8) this.sendReport(priority);
  }

  tick(ticks: number, elapsedMs: number): void {
    const { counters, reach } = this.station;
    let probed = false;
    for (const priority of PRIORITIES) {
      if (this.inbound[priority].unannounced > 0) this.sendReport(priority);
      if (!this.outbound[priority].tick(ticks)) continue;
      this.sendProbe(priority);
      probed = true;
    }
    const quietTicks = Math.max(this.outbound[NORMAL].quietTicks, this.outbound[HIGH].quietTicks);
    if (this.route.reconsider(quietTicks, ticks)) {
      counters.reroutes++;
      for (const stream of this.outbound) stream.heard();
    }
    const trial = probed ? this.route.nextTrial(quietTicks) : undefined;
    if (trial !== undefined) this.sendBare(Kind.Scout, trial);

    if (quietTicks === 0 || (this.silentMs += elapsedMs) < reach.patienceMs) return;
    this.silentMs = 0;
    reach.silent(this.peer);
  }

  private sort(bytes: Uint8Array, envelope: Envelope, last: Parcel): void {
    const ordered = envelope.kind === Kind.OrderedData;
    const message = {
      source: this.peer,
      destination: this.station.node,
      queue: envelope.queue,
      priority: priorityOf(last),
      orderingSet: this.orderingSet,
      ordered,
      droppable: envelope.droppable,
      requester: envelope.requester,
      bytes,
    };
    let next: Delivery | undefined = {
      message,
      sentNs: envelope.sentNs,
      switches: hopsOf(last),
      uproute: uprouteOf(last),
    };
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
    envelope.droppable = message.droppable;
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

  /** A probe that had to queue for our own link would only add to the congestion that it met. */
  private sendProbe(priority: Priority): void {
    if (this.station.output.backlog(priority) > 0) return;
    this.emit(
      priority,
      NO_PAYLOAD,
      this.envelope(Kind.Probe, this.outbound[priority].nextSerial()),
    );
    this.station.counters.probes++;
  }

  private sendReport(about: Priority): void {
    if (this.station.output.backlog(HIGH) > LONGEST_BACKLOG) return;
    this.emit(HIGH, this.inbound[about].report(), this.envelope(Kind.Report, 0), this.answerRoute);
  }

  /**
   * Scouts and echoes are read for their route alone, so they must not count as acknowledging
   * anything. At high priority they could starve the stream whose silence they are looking into,
   * and would then keep finding that other routes work.
   */
  private sendBare(kind: typeof Kind.Scout | typeof Kind.Echo, uproute: number): void {
    const { output, node } = this.station;
    if (output.backlog(NORMAL) === 0)
      this.emit(NORMAL, NO_PAYLOAD, bareEnvelope(node, this.orderingSet, kind), uproute);
  }

  private envelope(kind: Kind, serial: number): Envelope {
    const envelope = bareEnvelope(this.station.node, this.orderingSet, kind);
    envelope.serial = serial;
    envelope.normalAck = this.inbound[NORMAL].announce();
    envelope.highAck = this.inbound[HIGH].announce();
    return envelope;
  }

  private emit(
    priority: Priority,
    payload: Uint8Array,
    envelope: Envelope,
    uproute = this.route.uproute,
  ): void {
    const header = { priority, uproute, destination: this.peer, partition: 0 };
    this.station.output.enqueue(wrap(header, payload, envelope));
  }
}
