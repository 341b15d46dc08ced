import { formatCount } from '../input/quantities.ts';
import type { NodeStatus, Report } from './control.ts';

/** A router that restarts counts from nothing again, so its earlier lives are added in. */
export function addReports(earlier: Report | undefined, later: Report): Report {
  if (!earlier) return later;
  const counters = Object.entries(later.counters).map(
    ([name, count]) => [name, count + (earlier.counters[name] ?? 0)] as const,
  );
  return {
    ...later,
    counters: Object.fromEntries(counters),
    struck: later.struck.map((count, at) => count + (earlier.struck[at] ?? 0)),
  };
}

/** What each node said of its blocks. One that died without warning gave only its last count. */
export interface Holdings {
  lost: boolean;
  copies: readonly number[] | undefined;
  status: NodeStatus | undefined;
}

/** How much shared data went with the lost nodes. */
export function describeLoss(holdings: readonly Holdings[]): string {
  const blocksOn = (lost: boolean) =>
    new Set(holdings.filter((node) => node.lost === lost).flatMap(({ copies }) => copies ?? []));
  const surviving = blocksOn(false);
  const inUse = holdings.reduce((sum, { status }) => sum + (status?.firstTouches ?? 0), 0);
  const exact = holdings.every(({ copies }) => copies);
  const only = exact
    ? [...blocksOn(true)].filter((block) => !surviving.has(block)).length
    : Math.max(0, inUse - surviving.size);
  return `${exact ? '' : 'About '}${formatCount(only, 'block')}, of ${inUse.toLocaleString('en-US')} in use, had ${only === 1 ? 'its' : 'their'} only copy there.`;
}
