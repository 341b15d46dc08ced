/** The counters that a result gives for each node, and in total. */
import { Count } from '@floe/processor';
import type { Report } from './control.ts';

const MACHINE_COUNTERS = [
  'invalidations',
  'evictions',
  'relocations',
  'refusals',
  'messages',
  'packets',
  'retransmits',
  'probes',
  'discards',
  'duplicates',
  'reroutes',
] as const;

export type Counters = Record<keyof typeof Count | (typeof MACHINE_COUNTERS)[number], number>;

export function countersOf(reports: readonly Report[]): Counters {
  const total = (read: (report: Report) => number | undefined) =>
    reports.reduce((sum, report) => sum + (read(report) ?? 0), 0);
  return Object.fromEntries([
    ...Object.entries(Count).map(([name, index]) => [
      name,
      total((r) => r.processor?.tally[index]),
    ]),
    ...MACHINE_COUNTERS.map((name) => [name, total((r) => r.counters[name])]),
  ]) as Counters;
}
