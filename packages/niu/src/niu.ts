import { Agenda, type Step } from './agenda.ts';
import { newMessagingCounters, type Core, type NiuCosts } from './core.ts';
import { ActiveMessages } from './dispatch/active-messages.ts';
import { Dma } from './dma/dma.ts';
import { Fence } from './fence.ts';
import { wireBytesFor, type Message } from './message.ts';
import { nameOf, SystemQueue } from './names.ts';
import { FlowControl } from './queues/flow-control.ts';
import { ProgramQueues } from './queues/program-queues.ts';
import { ReceiveUnit, type Sink } from './receive-unit.ts';
import { ServiceProcessor } from './service-processor.ts';
import type { Timebase } from './timebase.ts';
import { TransmitUnit } from './transmit-unit.ts';
import type { Delivery, Reach } from './transport/connection.ts';
import { Transport } from './transport/transport.ts';

export interface NiuOptions {
  node: number;
  nodes: number;
  buffers: number;
  costs: NiuCosts;
  timebase: Timebase;
  reach: Reach;
  /** Whether coherence goes by ordered broadcast, which other messages must not overtake. */
  fenced?: boolean;
}

/**
 * A StarT-Voyager network interface unit.
 *
 *   program     queues          DMA           active messages        coherence
 *                  └─────────────┴──────┬────────────┴──────────────────┘
 *   core           transmit unit, receive unit and service processor
 *                                       │
 *                                   transport ── link
 */
export class Niu implements Core {
  readonly node: number;
  readonly nodes: number;
  readonly costs: NiuCosts;
  readonly agenda: Agenda;
  readonly transport: Transport;
  readonly serviceProcessor: ServiceProcessor;
  readonly transmitUnit: TransmitUnit;
  readonly receiveUnit: ReceiveUnit;
  readonly counters = newMessagingCounters();
  readonly queues: ProgramQueues;
  readonly dma: Dma;
  readonly fence: Fence | undefined;
  /** Messages from other nodes. */
  received = 0;
  /** Called whenever something that a program may be waiting for could have happened. */
  changed: Step = () => {};
  /** Called whenever the network may have room again. */
  eased: (() => void) | undefined;
  private readonly flowControl: FlowControl;
  private readonly timebase: Timebase;
  private dispatch: ActiveMessages | undefined;

  constructor({ node, nodes, buffers, costs, timebase, reach, fenced }: NiuOptions) {
    this.node = node;
    this.nodes = nodes;
    this.costs = costs;
    this.timebase = timebase;
    const agenda = (this.agenda = new Agenda(timebase, (nowNs) => {
      this.dispatch?.advance();
      this.changed(nowNs);
    }));
    const transport = (this.transport = new Transport({
      node,
      nodes,
      buffers,
      deliver: (delivery) => this.arrive(delivery),
      eased: () => {
        this.transmitUnit.resume();
        this.eased?.();
      },
      timer: timebase.timer,
      reach,
    }));
    this.serviceProcessor = new ServiceProcessor(nodes, costs.handlerNs, timebase, agenda);
    if (fenced) this.fence = new Fence((arrival) => this.receiveUnit.receive(arrival));
    this.transmitUnit = new TransmitUnit({
      node,
      nodes,
      byteNs: costs.byteNs,
      timebase,
      agenda,
      transport,
      fence: this.fence,
      loopBack: (message, arrivalNs) => this.receiveUnit.receive({ message, arrivalNs }),
    });
    this.receiveUnit = new ReceiveUnit({
      agenda,
      serviceProcessor: this.serviceProcessor,
      transport,
      lookUp: (queue) => this.lookUp(queue),
    });
    this.flowControl = new FlowControl(this);
    this.queues = new ProgramQueues(this, this.flowControl);
    this.dma = new Dma(this);
  }

  get activeMessages(): ActiveMessages {
    const { transport } = this;
    return (this.dispatch ??= new ActiveMessages(this, this.flowControl, () => ({
      damage: transport.counters.discards > 0,
      linkLost: !transport.isLinked,
    })));
  }

  get hasDispatch(): boolean {
    return this.dispatch?.isReady ?? false;
  }

  /** The longest that a queue of active messages has been. */
  get dispatchPeak(): number {
    return this.dispatch?.peak ?? 0;
  }

  /** Whether nothing more will happen here until a message comes or the processor acts. */
  get drained(): boolean {
    return this.serviceProcessor.drained && this.agenda.idle && this.transmitUnit.idle;
  }

  /** Sentences about the transfers and active messages that have so far come to nothing. */
  undone(): string[] {
    return [...this.dma.leftovers(), ...(this.dispatch?.leftovers() ?? [])];
  }

  /** Call from firmware: the message leaves when that handler's modelled time is up. */
  send(message: Message): void {
    const readyNs = this.serviceProcessor.timeFor(message.requester);
    this.transmitUnit.launch(message, readyNs, this.costs.sendNs);
  }

  private arrive({ message, sentNs, switches, uproute }: Delivery): void {
    this.received++;
    const account = this.timebase.accountOf(message.requester);
    const wireBytes = wireBytesFor(message.bytes.length);
    const wholeNs = this.timebase.arrival(account, sentNs, wireBytes, switches);
    const arrivalNs = wholeNs + this.costs.receiveNs;
    (this.fence ?? this.receiveUnit).receive({ message, arrivalNs, sentNs, uproute });
  }

  /** A queue is made when it is first used, whether by the program or by a message for it. */
  private lookUp(queue: number): Sink | undefined {
    if (queue === SystemQueue.ActiveRequest) return this.activeMessages.requests.inbox;
    if (queue === SystemQueue.ActiveReply) return this.activeMessages.replies.inbox;
    const name = nameOf(queue);
    return name && this.queues.open(name).inbox;
  }
}
