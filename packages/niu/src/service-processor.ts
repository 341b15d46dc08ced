import { Fifo } from '@floe/fabric';
import type { Agenda, Step } from './agenda.ts';
import type { Arrival, Message } from './message.ts';
import { SerialResource, type Timebase } from './timebase.ts';

/** Far more handlers than can ever be waiting at once. */
const LONGEST_MONOLOGUE = 1_000_000;

/** The service processor's code for one receive queue. */
export interface Firmware {
  /** Whether the message can be handled now. After saying no, call `dispatch` when it can. */
  accepts(message: Message): boolean;
  handle(message: Message): void;
}

interface FirmwareQueue {
  firmware: Firmware;
  /** Firmware drains the hardware's queues into its own memory, so it never blocks the network. */
  waiting: Fifo<Arrival>;
}

/**
 * The NIU's own processor, which runs one handler at a time, first come, first served. Coherence,
 * DMA, flow control and emulated queues all compete for it.
 */
export class ServiceProcessor {
  /** Hears of each handler, which is for a message or else for the node's own processor. */
  observer: ((arrival: Arrival | undefined, startNs: number, endNs: number) => void) | undefined;
  private readonly byId: (FirmwareQueue | undefined)[] = [];
  private readonly queues: FirmwareQueue[] = [];
  private readonly time: SerialResource;
  private busy = false;

  constructor(
    nodes: number,
    private readonly handlerNs: number,
    private readonly timebase: Timebase,
    private readonly agenda: Agenda,
  ) {
    this.time = new SerialResource(nodes);
  }

  /** Whether every message that has arrived has been handled. */
  get drained(): boolean {
    return this.queues.every((queue) => queue.waiting.length === 0);
  }

  /** The firmware sees each message as it arrives. What it sends waits for `timeFor`. */
  install(queue: number, firmware: Firmware): void {
    if (this.serves(queue)) throw new RangeError(`receive queue ${queue} already has firmware`);
    this.queues.push((this.byId[queue] = { firmware, waiting: new Fifo() }));
  }

  /** Installs a handler whose work takes effect when its time is up. */
  register(queue: number, handler: (message: Message, nowNs: number) => void): void {
    this.install(queue, {
      accepts: () => true,
      handle: (message) =>
        this.agenda.at(this.timeFor(message.requester), (nowNs) => handler(message, nowNs)),
    });
  }

  serves(queue: number): boolean {
    return this.byId[queue] !== undefined;
  }

  /** When it finishes the work that it has taken on for a requester. */
  timeFor(requester: number): number {
    return this.time.freeAt(this.timebase.accountOf(requester));
  }

  /** Spends some time on a phase of longer work, and then takes the next step. */
  work(requester: number, readyNs: number, costNs: number, then: Step): void {
    this.agenda.at(readyNs, (nowNs) => this.agenda.at(this.charge(requester, nowNs, costNs), then));
  }

  /** Runs a handler for something that the node's own processor did at `readyNs`. */
  capture(requester: number, readyNs: number, handler: () => void): void {
    const endNs = this.charge(requester, readyNs, this.handlerNs);
    this.observer?.(undefined, endNs - this.handlerNs, endNs);
    this.resumeHandler(handler);
  }

  /** Makes the running handler take longer. */
  prolong(requester: number, costNs: number): void {
    this.charge(requester, 0, costNs);
  }

  /** Runs the rest of a handler that was suspended, and whose time has been charged already. */
  resumeHandler(handler: () => void): void {
    this.busy = true;
    handler();
    this.busy = false;
    this.dispatch();
  }

  enqueue(arrival: Arrival): void {
    this.byId[arrival.message.queue]!.waiting.push(arrival);
    this.dispatch();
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

  private readonly serveHead = ({ firmware, waiting }: FirmwareQueue): boolean => {
    const head = waiting.at(0);
    if (!head || !firmware.accepts(head.message)) return false;
    waiting.shift();
    const endNs = this.charge(head.message.requester, head.arrivalNs, this.handlerNs);
    this.observer?.(head, endNs - this.handlerNs, endNs);
    firmware.handle(head.message);
    return true;
  };

  private charge(requester: number, readyNs: number, costNs: number): number {
    return this.time.occupy(this.timebase.accountOf(requester), readyNs, costNs);
  }
}
