import { ProcessingElement, WORD_BYTES, type Program } from '@floe/dataflow';
import { NORMAL } from '@floe/fabric';
import { Niu, OrderingSet, SystemQueue, type Arrival, type Message } from '@floe/niu';
import { Random } from '@floe/processor';
import type { Config } from '../config.ts';
import { niuCosts } from '../costs.ts';
import { addEvent, type NodeTrace } from '../profile/tracer.ts';
import { reachOf, type NodeEngine } from '../run/node-engine.ts';
import { dataflowOptionsOf } from './config.ts';

/** How many tokens the pipeline takes before the node looks at its sockets and timers again. */
const SLICE_TOKENS = 256;
/** A cycle of no length would leave nothing to count time in. */
const SHORTEST_CYCLE_NS = 0.001;

export interface DataflowParts {
  id: number;
  config: Config;
  program: Program;
  engine: NodeEngine;
  trace: NodeTrace | undefined;
  /** Runs some cycles, and deals with what they throw or finish. */
  supervise(work: () => void): void;
}

/**
 * A dataflow node's hardware: a processing element, clocked on the node's main thread, whose tokens
 * go through the NIU's transmit unit and a receive queue of their own. No firmware sees them.
 */
export class DataflowNode {
  readonly niu: Niu;
  readonly element: ProcessingElement;
  readonly cycleNs: number;
  private state: 'asleep' | 'due' | 'stopped' = 'asleep';
  /** A message behind which the network is full. The pipeline stands still until it has room. */
  private congestion: Message | undefined;
  private busySinceNs: number | undefined;

  constructor(private readonly parts: DataflowParts) {
    const { id: node, config, program, engine } = parts;
    const { nodes, buffers, costs, seed } = config;
    const random = new Random(seed, 'placement', node);
    this.cycleNs = Math.max(costs['dataflow-cycle'], SHORTEST_CYCLE_NS);
    this.niu = new Niu({
      node,
      nodes,
      buffers,
      costs: niuCosts(costs),
      timebase: engine.timebase,
      reach: reachOf(node, config, engine),
    });
    this.element = new ProcessingElement({
      node,
      nodes,
      program,
      options: dataflowOptionsOf(config),
      heapWords: config.amSize! / WORD_BYTES,
      draw: (limit) => random.below(limit),
      transmit: (destination, bytes) => this.transmit(destination, bytes),
    });
    this.niu.receiveUnit.install(SystemQueue.Tokens, { accept: (arrival) => this.accept(arrival) });
    this.niu.eased = () => this.wake();
  }

  /** Clocks the element for as long as it has work. */
  wake(): void {
    if (this.congestion && !this.niu.transport.isCongested(this.congestion))
      this.congestion = undefined;
    if (this.state !== 'asleep' || this.congestion || this.element.idle) return;
    const { scheduler, timebase } = this.parts.engine;
    this.state = 'due';
    if (scheduler.deterministic) timebase.at(this.element.cycle * this.cycleNs, this.tick);
    else setImmediate(this.tick, 0);
  }

  stop(): void {
    this.state = 'stopped';
  }

  /** With a virtual clock, the element must not run ahead of what other nodes may yet send it. */
  private readonly tick = (nowNs: number): void => {
    if (this.state === 'stopped') return;
    const { element, parts } = this;
    const { counters } = element.shared;
    const inStep = parts.engine.scheduler.deterministic && parts.config.nodes > 1;
    const lastToken = counters.tokens + SLICE_TOKENS;
    element.skipTo(this.cycleAt(nowNs));
    this.busySinceNs ??= element.nextCycle * this.cycleNs;
    parts.supervise(() => {
      do element.step();
      while (!inStep && counters.tokens < lastToken && !element.idle && !this.congestion);
    });
    if (element.idle) this.rest();
    if (this.state === 'due') this.state = 'asleep';
    this.wake();
  };

  private rest(): void {
    const { trace, id, config } = this.parts;
    const span = { startNs: this.busySinceNs!, endNs: this.element.cycle * this.cycleNs };
    this.busySinceNs = undefined;
    if (trace)
      addEvent(trace, { on: 'processor', name: 'busy', requester: id, ...span }, config.nodes);
  }

  private transmit(destination: number, bytes: Uint8Array): void {
    const { niu } = this;
    const message: Message = {
      source: niu.node,
      destination,
      queue: SystemQueue.Tokens,
      priority: NORMAL,
      orderingSet: OrderingSet.System,
      ordered: true,
      droppable: false,
      requester: niu.node,
      bytes,
    };
    niu.transmitUnit.launch(message, this.element.cycle * this.cycleNs, niu.costs.sendNs);
    if (niu.transport.isCongested(message)) this.congestion = message;
  }

  /** It takes all that comes, so a busy element never blocks the network. */
  private accept({
    message: { source, bytes },
    arrivalNs,
    sentNs = 0,
    uproute = 0,
  }: Arrival): true {
    const { trace, config } = this.parts;
    this.element.receive(source, bytes, this.cycleAt(arrivalNs));
    if (trace) {
      const message = { source, author: source, uproute, sentNs, arrivalNs };
      const span = { startNs: arrivalNs, endNs: arrivalNs };
      addEvent(
        trace,
        { on: 'firmware', name: 'Tokens', requester: source, ...span, message },
        config.nodes,
      );
    }
    this.wake();
    return true;
  }

  /** The first cycle that does not begin before that time, with an allowance for rounding. */
  private cycleAt(timeNs: number): number {
    return Math.ceil(timeNs / this.cycleNs - 1e-6);
  }
}
