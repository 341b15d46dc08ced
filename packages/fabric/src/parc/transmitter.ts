import { Fifo } from '../fifo.ts';
import type { Receiver, Sender } from './link.ts';
import type { ParcPacket } from './packet.ts';
import type { Clock, ParcTiming } from './timing.ts';

/** Where a queued packet is held: a chip's input, or a node. */
export interface Origin {
  /** The packet has been read out to its last word. */
  vacate(): void;
  /** A circuit-switched packet from here is sure of its place in the destination's queue. */
  acknowledge(): void;
}

export interface Request {
  packet: ParcPacket;
  origin: Origin;
  circuitSwitched: boolean;
}

/** Sending; with nothing to send; waiting for an acknowledgement; or waiting for the receiver. */
type State = 'xmit' | 'idle' | 'csWait' | 'wait';

const STATISTIC_RANGE = 2 ** 24;

/** An output of a chip or a node. It serves its requests first come, first served. */
export class Transmitter implements Sender {
  private readonly queue = new Fifo<Request>();
  private receiver: Receiver | undefined;
  private credits = 0;
  private receiverWaits = false;
  private passive = false;
  private sending: Request | undefined;
  /** The way back for the one circuit-switched packet that is not yet acknowledged. */
  private backPointer: Origin | undefined;
  private state: State = 'idle';
  private samples = { xmit: 0, idle: 0, csWait: 0, wait: 0 };
  private samplesTaken = 0;

  /** One that `generatesAck` answers a circuit-switched packet itself, as it starts to send it. */
  constructor(
    private readonly clock: Clock,
    private readonly timing: ParcTiming,
    private readonly generatesAck = false,
  ) {}

  /** Packets that have not been started. */
  get backlog(): number {
    return this.queue.length;
  }

  /** How often each state was found, looking once in every packet time. */
  get statistics(): Record<State, number> {
    this.takeSamples();
    return { ...this.samples };
  }

  clearStatistics(): void {
    this.takeSamples();
    this.samples = { xmit: 0, idle: 0, csWait: 0, wait: 0 };
  }

  connect(receiver: Receiver): void {
    this.receiver = receiver;
    this.credits = receiver.buffers;
    receiver.attach(this);
    this.advance();
  }

  enqueue(request: Request): void {
    this.queue.push(request);
    this.advance();
  }

  credit(): void {
    this.credits++;
    this.advance();
  }

  setWait(wait: boolean): void {
    this.receiverWaits = wait;
    this.advance();
  }

  /** The outputs of a passive chip finish what they are sending, and start nothing. */
  setPassive(passive: boolean): void {
    this.passive = passive;
    this.advance();
  }

  acknowledge(): void {
    const origin = this.backPointer;
    this.backPointer = undefined;
    origin?.acknowledge();
    this.advance();
  }

  private advance(): void {
    if (this.sending) return;
    this.takeSamples();
    this.state = this.nextState();
    if (this.state === 'xmit') this.start(this.queue.shift()!);
  }

  private nextState(): State {
    const head = this.queue.at(0);
    if (!head) return 'idle';
    // There is one back pointer, so a second circuit-switched packet stalls all that is behind it.
    if (head.circuitSwitched && this.backPointer) return 'csWait';
    return this.credits === 0 || this.receiverWaits || this.passive ? 'wait' : 'xmit';
  }

  private start(request: Request): void {
    this.sending = request;
    this.credits--;
    this.clock.at(this.clock.nowNs + this.timing.packetNs, this.finish);
    if (request.circuitSwitched) this.backPointer = request.origin;
    this.receiver!.receive(request.packet);
    if (request.circuitSwitched && this.generatesAck) this.acknowledge();
  }

  private readonly finish = (): void => {
    const { origin } = this.sending!;
    this.sending = undefined;
    origin.vacate();
    this.advance();
  };

  /** The state has not changed since the last call, so all the samples due since then are alike. */
  private takeSamples(): void {
    const due = Math.ceil(this.clock.nowNs / this.timing.packetNs);
    const { samples, state } = this;
    samples[state] = (samples[state] + due - this.samplesTaken) % STATISTIC_RANGE;
    this.samplesTaken = due;
  }
}
