import {
  DEEP_BUFFERS,
  NO_OUTAGES,
  type Costs,
  type Endpoint,
  type LinkPlan,
  type Outages,
  type Port,
  type Timebase,
  type Topology,
} from '@floe/machine';
import { Gate } from './gate.ts';
import type { Simulation } from './simulation.ts';
import { TimedWire } from './timed-wire.ts';

/** Deep buffers stand for no limit, so their credits need not take an event each. */
const DEEP_CREDIT_BATCH = 16;

export interface LinkOptions {
  costs: Costs;
  buffers: number;
  /** Drawn for each packet on each link. */
  delayNs?: (() => number) | undefined;
}

/** A simulated machine's links, and the outages that befall it. */
export class Network {
  private readonly gates = new Map<string, Gate>();
  private readonly ports = new Map<string, readonly Port[]>();
  private readonly live = new Map<LinkPlan, TimedWire[]>();

  constructor(
    private readonly simulation: Simulation,
    private readonly topology: Topology,
    private readonly options: LinkOptions,
  ) {}

  /** A node that can be paused gets its time through a gate, which the others need not pay for. */
  timebaseFor(node: string, pausable: boolean): Timebase {
    const { simulation } = this;
    if (pausable) this.gates.set(node, new Gate(simulation, () => simulation.events.nowNs));
    return this.gates.get(node)?.timebase ?? simulation;
  }

  add(member: string, ports: readonly Port[]): void {
    const gate = this.gates.get(member);
    this.ports.set(member, gate ? ports.map((port) => gate.guard(port)) : ports);
  }

  /** Makes and breaks links to match. A router that is cut off on all sides has lost its buffers. */
  inflict({ links, paused, crashed }: Outages = NO_OUTAGES): void {
    for (const link of this.topology.links) {
      const down =
        links.has(link.name) || crashed.has(link.lower.name) || crashed.has(link.upper.name);
      if (down && this.live.has(link)) this.cut(link);
      if (!down && !this.live.has(link)) this.join(link);
    }
    for (const [node, gate] of this.gates) gate.setPaused(paused.has(node));
  }

  /** The two leaf links of a path share the cost of its first switch. */
  private join(link: LinkPlan): void {
    const { simulation } = this;
    const { costs, buffers, delayNs = () => 0 } = this.options;
    const { network, hop, byte: byteNs } = costs;
    const creditBatch = buffers >= DEEP_BUFFERS ? DEEP_CREDIT_BATCH : 1;
    const latencyNs = link.leaf ? network / 2 : hop;
    const [below, above] = [this.portAt(link.lower), this.portAt(link.upper)];
    const wire = (near: Port, far: Port, waitsForTail: boolean) =>
      new TimedWire(simulation.events, simulation.hash, near, far, {
        latencyNs,
        delayNs,
        byteNs,
        waitsForTail,
        creditBatch,
      });
    const [up, down] = [wire(below, above, false), wire(above, below, link.leaf)];
    this.live.set(link, [up, down]);
    below.attach(up);
    above.attach(down);
  }

  private cut(link: LinkPlan): void {
    for (const wire of this.live.get(link)!) wire.cut();
    this.live.delete(link);
    this.portAt(link.lower).detach();
    this.portAt(link.upper).detach();
  }

  private portAt({ name, port }: Endpoint): Port {
    return this.ports.get(name)![port]!;
  }
}
