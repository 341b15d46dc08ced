import { Fifo } from '@floe/fabric';
import type { Delivery, Reach } from './connection.ts';
import { wireBytesFor, type Message } from './message.ts';
import { SerialResource, type Timebase } from './timebase.ts';
import { Transport } from './transport.ts';

/** The receive queues that belong to the machine and not to a program. */
export const SystemQueue = { Coherence: 0 } as const;

/** Far more handlers than can ever be waiting at once. */
const LONGEST_MONOLOGUE = 1_000_000;

export interface NiuCosts {
  sendNs: number;
  receiveNs: number;
  handlerNs: number;
}

export interface NiuOptions {
  node: number;
  nodes: number;
  buffers: number;
  costs: NiuCosts;
  timebase: Timebase;
  reach: Reach;
}

/** The service processor's code for one receive queue. */
export interface Firmware {
  /** Whether the message can be handled now. After saying no, call `Niu.dispatch` when it can. */
  accepts(message: Message): boolean;
  handle(message: Message): void;
}

interface ReceiveQueue {
  firmware: Firmware;
  waiting: Fifo<{ message: Message; arrivalNs: number }>;
}

/**
 * A StarT-Voyager network interface unit: receive queues above a reliable transport, and a service
 * processor that runs a firmware handler for each message, one at a time.
 */
export class Niu {
  readonly transport: Transport;
  /** Messages to and from other nodes. Those that a node sends itself never reach the network. */
  readonly counters = { messages: 0, received: 0 };
  private readonly queues: ReceiveQueue[] = [];
  private readonly serviceProcessor: SerialResource;
  private readonly timebase: Timebase;
  private readonly costs: NiuCosts;
  private readonly node: number;
  private busy = false;

  constructor({ node, nodes, buffers, costs, timebase, reach }: NiuOptions) {
    this.node = node;
    this.costs = costs;
    this.timebase = timebase;
    this.serviceProcessor = new SerialResource(nodes);
    this.transport = new Transport({
      node,
      nodes,
      buffers,
      deliver: (delivery) => this.arrive(delivery),
      timer: timebase.timer,
      reach,
    });
  }

  /** Whether every message that has arrived has been handled. */
  get drained(): boolean {
    return this.queues.every((queue) => queue.waiting.length === 0);
  }

  install(queue: number, firmware: Firmware): void {
    this.queues[queue] = { firmware, waiting: new Fifo() };
  }

  /** When the service processor finishes the work that it has taken on for a requester. */
  timeFor(requester: number): number {
    return this.serviceProcessor.freeAt(this.timebase.accountOf(requester));
  }

  /** Runs a handler for something that this node's own processor did at `readyNs`. */
  capture(readyNs: number, handler: () => void): void {
    this.charge(this.node, readyNs);
    this.resumeHandler(handler);
  }

  /** Runs the rest of a handler that was suspended, and whose time has been charged already. */
  resumeHandler(handler: () => void): void {
    this.busy = true;
    handler();
    this.busy = false;
    this.dispatch();
  }

  /** Call from a handler: the message leaves when that handler's modelled time is up. */
  send(message: Message): void {
    const readyNs = this.timeFor(message.requester);
    if (message.destination === this.node) return this.enqueue(message, readyNs);
    this.counters.messages++;
    const sentNs = this.timebase.departure(
      this.timebase.accountOf(message.requester),
      readyNs + this.costs.sendNs,
      wireBytesFor(message.bytes.length),
    );
    this.timebase.at(sentNs, () => this.transport.send(message, sentNs));
  }

  /** Runs handlers until each queue is empty or has a message at its head that must wait. */
  dispatch(): void {
    if (this.busy) return;
    this.busy = true;
    for (let handled = 0; this.queues.some(this.serveHead); handled++) {
      if (handled > LONGEST_MONOLOGUE)
        throw new Error('a node keeps sending itself messages, and never gets to the network');
    }
    this.busy = false;
  }

  private readonly serveHead = ({ firmware, waiting }: ReceiveQueue): boolean => {
    const head = waiting.at(0);
    if (!head || !firmware.accepts(head.message)) return false;
    waiting.shift();
    this.charge(head.message.requester, head.arrivalNs);
    firmware.handle(head.message);
    return true;
  };

  private charge(requester: number, readyNs: number): void {
    this.serviceProcessor.occupy(this.timebase.accountOf(requester), readyNs, this.costs.handlerNs);
  }

  private arrive({ message, sentNs, switches }: Delivery): void {
    this.counters.received++;
    const account = this.timebase.accountOf(message.requester);
    const wireBytes = wireBytesFor(message.bytes.length);
    const wholeNs = this.timebase.arrival(account, sentNs, wireBytes, switches);
    this.enqueue(message, wholeNs + this.costs.receiveNs);
  }

  private enqueue(message: Message, arrivalNs: number): void {
    const queue = this.queues[message.queue];
    if (!queue) throw new RangeError(`there is no receive queue ${message.queue}`);
    queue.waiting.push({ message, arrivalNs });
    this.dispatch();
  }
}
