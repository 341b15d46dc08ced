import { destinationOf, Output, type Parcel, type Port, type Wire } from '@floe/fabric';
import {
  Connection,
  type Delivery,
  type Reach,
  type Station,
  type TransportCounters,
} from './connection.ts';
import { open } from './envelope.ts';
import { MAX_MESSAGE_BYTES, type Message } from './message.ts';
import { ProbePatience } from './outbound-stream.ts';
import type { Timer } from './timebase.ts';

const LONGEST_TICKS = 50;

export interface TransportOptions {
  node: number;
  nodes: number;
  /** Packet buffers at the switch input that this node feeds. */
  buffers: number;
  deliver: (delivery: Delivery) => void;
  timer: Timer;
  reach: Reach;
}

/** Delivers each message exactly once, over links that may lose, damage, repeat or reorder. */
export class Transport implements Port {
  readonly counters: TransportCounters = {
    packets: 0,
    retransmits: 0,
    probes: 0,
    discards: 0,
    duplicates: 0,
    reroutes: 0,
  };
  readonly output: Output;
  private readonly station: Station;
  private readonly connections: (Connection | undefined)[] = [];
  /** The connections that need ticks. An idle transport sets no timer. */
  private readonly active = new Set<Connection>();
  private tickSetMs = 0;
  private stride = 1;
  private wire: Wire | undefined;

  constructor(private readonly options: TransportOptions) {
    const { node, buffers, deliver, reach } = options;
    this.output = new Output(buffers);
    this.station = {
      node,
      output: this.output,
      counters: this.counters,
      deliver,
      reach,
      patience: new ProbePatience(),
    };
  }

  /** The bytes must not change afterwards, since they may have to be sent again. */
  send(message: Message, sentNs: number): void {
    // Switches ignore high address bits, so a wrong destination would reach somebody.
    if (!(message.destination >= 0 && message.destination < this.options.nodes)) {
      throw new RangeError(`there is no node ${message.destination}`);
    }
    if (message.bytes.length > MAX_MESSAGE_BYTES) {
      throw new RangeError(`a message holds at most ${MAX_MESSAGE_BYTES} bytes`);
    }
    this.connectionTo(message.destination).send(message, sentNs);
  }

  attach(wire: Wire): void {
    this.wire = wire;
    this.output.attach(wire);
  }

  /** What waits to be sent stays queued for the next link. */
  detach(): void {
    this.wire = undefined;
    this.output.detach();
  }

  receive(parcel: Parcel): void {
    this.wire?.returnCredit();
    const envelope = open(parcel);
    if (envelope && destinationOf(parcel) === this.options.node) {
      this.connectionTo(envelope.source).receive(envelope, parcel);
    } else {
      this.counters.discards++;
    }
  }

  receiveCredits(count: number): void {
    this.output.addCredits(count);
  }

  resume(): void {
    this.output.pump();
  }

  private connectionTo(peer: number): Connection {
    const connection = (this.connections[peer] ??= new Connection(this.station, peer));
    if (this.active.size === 0) this.setTick();
    this.active.add(connection);
    return connection;
  }

  private setTick(): void {
    const { timer } = this.options;
    this.tickSetMs = timer.nowMs();
    this.stride = this.station.patience.stride;
    timer.after(this.stride * timer.tickMs, this.tick);
  }

  private readonly tick = (): void => {
    // Time for which this node was itself stopped says nothing about the others.
    const { timer } = this.options;
    const elapsedMs = Math.min(timer.nowMs() - this.tickSetMs, LONGEST_TICKS * timer.tickMs);
    for (const connection of this.active) {
      connection.tick(this.stride, elapsedMs);
      if (connection.idle) this.active.delete(connection);
    }
    if (this.active.size > 0) this.setTick();
  };
}
