import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Result } from '@floe/machine';

const TOTALS = {
  readMisses: 'read_misses',
  writeMisses: 'write_misses',
  messages: 'messages',
  packets: 'packets',
  retransmits: 'retransmits',
} as const;

/** What `/metrics` shows. */
export class Metrics {
  readonly registry = new Registry();
  private readonly jobs: Counter;
  private readonly seconds: Histogram;
  private readonly totals: (readonly [keyof typeof TOTALS, Counter])[];

  /** Each gauge has its help text, and a function that reads it. */
  constructor(gauges: Record<string, [help: string, read: () => number]>) {
    const registers = [this.registry];
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 1000 });
    for (const [name, [help, read]] of Object.entries(gauges)) {
      const gauge: Gauge = new Gauge({
        name: `floe_${name}`,
        help,
        registers,
        collect: () => gauge.set(read()),
      });
    }
    this.jobs = new Counter({
      name: 'floe_jobs_total',
      help: 'Jobs that have ended',
      labelNames: ['verdict'],
      registers,
    });
    for (const verdict of ['pass', 'fail', 'aborted']) this.jobs.inc({ verdict }, 0);
    const buckets = [0.1, 1, 10, 100, 1000];
    this.seconds = new Histogram({
      name: 'floe_job_seconds',
      help: "Wall time of jobs' measured regions",
      buckets,
      registers,
    });
    this.totals = Object.entries(TOTALS).map(([key, name]) => [
      key as keyof typeof TOTALS,
      new Counter({
        name: `floe_${name}_total`,
        help: `The sum of totals.${key} over the jobs that have ended`,
        registers,
      }),
    ]);
  }

  record({ verdict, time, totals }: Result): void {
    this.jobs.inc({ verdict });
    this.seconds.observe(time.runMs / 1000);
    for (const [key, counter] of this.totals) counter.inc(totals[key]);
  }
}
