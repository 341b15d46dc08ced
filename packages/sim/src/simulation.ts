import type { Costs, Endpoint, Port, Timebase, Topology } from '@floe/machine';
import { EventQueue } from './event-queue.ts';
import { TimedWire } from './timed-wire.ts';
import { TraceHash } from './trace-hash.ts';

/** A tick of the transport's timer lasts as long as this many uncontended full packets. */
const TICK_PACKETS = 100;

/** A virtual clock, and a network on it. Everything that contends for a resource queues for it. */
export class Simulation implements Timebase {
  readonly events = new EventQueue();
  readonly hash = new TraceHash();
  private readonly tickNs: number;

  constructor(private readonly costs: Costs) {
    this.tickNs = TICK_PACKETS * Math.max(costs.network + costs.hop + 96 * costs.byte, 1000);
  }

  /** The two leaf links of a path share the cost of its first switch. */
  connect({ links }: Topology, portAt: (endpoint: Endpoint) => Port, delayNs = () => 0): void {
    const { network, hop, byte: byteNs } = this.costs;
    for (const { lower, upper, leaf } of links) {
      const [below, above] = [portAt(lower), portAt(upper)];
      const latencyNs = leaf ? network / 2 : hop;
      const wire = (near: Port, far: Port, waitsForTail: boolean) =>
        new TimedWire(this.events, this.hash, near, far, {
          latencyNs,
          delayNs,
          byteNs,
          waitsForTail,
        });
      below.attach(wire(below, above, false));
      above.attach(wire(above, below, leaf));
    }
  }

  accountOf(): number {
    return 0;
  }

  at(timeNs: number, action: () => void): void {
    this.events.at(timeNs, action);
  }

  departure(_account: number, readyNs: number): number {
    return readyNs;
  }

  arrival(): number {
    return this.events.nowNs;
  }

  afterTick(action: () => void): void {
    this.events.at(this.events.nowNs + this.tickNs, action);
  }
}
