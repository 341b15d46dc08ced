import { fatTree, type Reading } from '@floe/machine';
import type { ClusterRun } from '../launcher/cluster-run.ts';

interface Sample {
  atMs: number;
  /** By port, in both directions. */
  packets: number[];
  perSecond: number[];
}

/** The rate on each link of one run, from the counters of the switch at its upper end. */
export class TrafficMeter {
  private readonly topology;
  private readonly samples = new Map<string, Sample>();
  private readonly asked = new Set<string>();

  constructor(readonly run: ClusterRun) {
    this.topology = fatTree(run.job.config.nodes);
  }

  get packetsPerSecond(): Record<string, number> {
    return Object.fromEntries(
      this.topology.links.map(({ name, upper }) => [
        name,
        this.samples.get(upper.name)?.perSecond[upper.port] ?? 0,
      ]),
    );
  }

  /** Waits for no answer, and does not ask a slow switch twice. */
  sample(): void {
    for (const { name } of this.topology.switches) {
      if (this.asked.has(name)) continue;
      this.asked.add(name);
      void this.run.maintain(name, { kind: 'look' }).then((answer) => {
        this.asked.delete(name);
        if (answer) this.record(name, answer.reading);
        else this.samples.delete(name);
      });
    }
  }

  private record(name: string, { ports }: Reading): void {
    const atMs = performance.now();
    const packets = ports.map(({ received, sent }) => received + sent);
    const before = this.samples.get(name);
    // A switch that has restarted counts from nothing again.
    const rate = (count: number, port: number) =>
      before
        ? Math.ceil((1000 * Math.max(0, count - before.packets[port]!)) / (atMs - before.atMs))
        : 0;
    this.samples.set(name, { atMs, packets, perSecond: packets.map(rate) });
  }
}
