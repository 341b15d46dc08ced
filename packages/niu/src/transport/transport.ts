import {
  destinationOf,
  Output,
  priorityOf,
  type Parcel,
  type Port,
  type Priority,
  type Wire,
} from '@floe/fabric';
import {
  Connection,
  type Delivery,
  type Reach,
  type Station,
  type TransportCounters,
} from './connection.ts';
import { open } from './envelope.ts';
import { MAX_MESSAGE_BYTES, type Message } from '../message.ts';
import { ProbePatience } from './outbound-stream.ts';
import { WINDOW } from './report.ts';
import type { Timer } from '../timebase.ts';

const LONGEST_TICKS = 50;
/** Enough packets to keep the link busy. */
const SHORT_BACKLOG = 4;

export interface TransportOptions {
  node: number;
  nodes: number;
  /** Packet buffers at the switch input that this node feeds. */
  buffers: number;
  deliver: (delivery: Delivery) => void;
  /** Something has happened that may have ended a congestion. */
  eased?: () => void;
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
  /** For each priority whose credits are being held back, how many are owed. */
  private readonly owed: (number | undefined)[] = [undefined, undefined];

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
    this.connectionTo(message.destination, message.orderingSet).send(message, sentNs);
  }

  get isLinked(): boolean {
    return this.wire !== undefined;
  }

  /** Whether the message would only join a long queue. What can wait where it is should do so. */
  isCongested(message: Pick<Message, 'destination' | 'orderingSet' | 'priority'>): boolean {
    const { destination, orderingSet, priority } = message;
    const connection = this.connections[orderingSet * this.options.nodes + destination];
    return (
      this.output.backlog(priority) >= SHORT_BACKLOG ||
      (connection?.outstanding(priority) ?? 0) >= WINDOW / 2
    );
  }

  /** Keeps the buffers that packets of this priority arrive in, which backs the network up. */
  withholdCredits(priority: Priority, withheld: boolean): void {
    const owed = this.owed[priority] ?? 0;
    this.owed[priority] = withheld ? owed : undefined;
    if (!withheld) for (let count = 0; count < owed; count++) this.wire?.returnCredit();
  }

  attach(wire: Wire): void {
    this.wire = wire;
    this.owed.forEach((owed, priority) => (this.owed[priority] = owed && 0));
    this.output.attach(wire);
    this.options.eased?.();
  }

  /** What waits to be sent stays queued for the next link. */
  detach(): void {
    this.wire = undefined;
    this.output.detach();
  }

  receive(parcel: Parcel): void {
    const priority = priorityOf(parcel);
    if (this.owed[priority] === undefined) this.wire?.returnCredit();
    else this.owed[priority]++;
    const envelope = open(parcel);
    if (envelope && destinationOf(parcel) === this.options.node) {
      this.connectionTo(envelope.source, envelope.orderingSet).receive(envelope, parcel);
      this.options.eased?.();
    } else {
      this.counters.discards++;
    }
  }

  receiveCredits(count: number): void {
    this.output.addCredits(count);
    this.options.eased?.();
  }

  resume(): void {
    this.output.pump();
    this.options.eased?.();
  }

  private connectionTo(peer: number, orderingSet: number): Connection {
    const index = orderingSet * this.options.nodes + peer;
    const connection = (this.connections[index] ??= new Connection(
      this.station,
      peer,
      orderingSet,
    ));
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
