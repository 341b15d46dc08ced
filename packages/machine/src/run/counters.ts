/** The counters that a result gives for each node, and in total. */
import type { Protocol } from '@floe/coherence';
import { newMessagingCounters } from '@floe/niu';
import { Count, DispatchCount } from '@floe/processor';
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

const NIU_COUNTERS = Object.keys(newMessagingCounters()) as (keyof NiuCounters)[];

type NiuCounters = ReturnType<typeof newMessagingCounters>;
type Messaging = NiuCounters & Record<keyof typeof DispatchCount | 'dispatchQueuePeak', number>;

/** A protocol's own counters stand beside these. */
export type Counters = Record<keyof typeof Count | (typeof MACHINE_COUNTERS)[number], number> & {
  /** Left out unless the program used queues, DMA or active messages. */
  messaging?: Messaging;
};

export function countersOf(reports: readonly Report[], protocol: Protocol): Counters {
  const total = (read: (report: Report) => number | undefined) =>
    Math.round(reports.reduce((sum, report) => sum + (read(report) ?? 0), 0));
  const sums = (tallied: Record<string, number>, counted: readonly string[]) =>
    Object.fromEntries([
      ...Object.entries(tallied).map(([name, at]) => [name, total((r) => r.processor?.tally[at])]),
      ...counted.map((name) => [name, total((r) => r.counters[name])]),
    ]) as Record<string, number>;
  const counters = sums(Count, [
    ...MACHINE_COUNTERS,
    ...Object.keys(protocol.counters ?? {}),
  ]) as Counters;
  const peaks = reports.flatMap(({ status }) => status?.dispatchPeak ?? []);
  if (peaks.length === 0) return counters;
  const messaging = { ...sums(DispatchCount, NIU_COUNTERS), dispatchQueuePeak: Math.max(...peaks) };
  return { ...counters, messaging: messaging as Messaging };
}
