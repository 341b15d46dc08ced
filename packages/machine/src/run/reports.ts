import type { Failure, Report } from './control.ts';

const MOST_OBSTACLES_LISTED = 12;

/** What the members say of themselves as a run ends, or just before they crash. */
export class Reports {
  readonly latest = new Map<string, Report>();
  private readonly earlierLives = new Map<string, Report>();
  private due: Set<string> | undefined;

  /** Whether they have been asked for, and nobody who could still answer is missing. */
  get complete(): boolean {
    return this.due?.size === 0;
  }

  expect(members: readonly string[]): void {
    this.due = new Set(members);
  }

  excuse(member: string): void {
    this.due?.delete(member);
  }

  add(member: string, report: Report): void {
    const earlier = this.earlierLives.get(member);
    this.latest.set(member, earlier ? sumOf(earlier, report) : report);
    this.excuse(member);
  }

  /** A switch that restarts counts from nothing again, so what it said before is added in. */
  restarted(member: string): void {
    const report = this.latest.get(member);
    if (report) this.earlierLives.set(member, report);
  }

  /** Adds to a failure that a stopped network could explain whatever was done to stop the network. */
  withObstacles({ kind, message }: Failure): Failure {
    if (kind !== 'unreachable' && kind !== 'timeout') return { kind, message };
    const all = [...this.latest.values()].flatMap(({ obstacles }) => obstacles ?? []).sort();
    const shown = all.slice(0, MOST_OBSTACLES_LISTED);
    if (all.length > shown.length) shown.push(`There are ${all.length - shown.length} more such.`);
    return { kind, message: [message, ...shown].join('\n  ') };
  }
}

function sumOf(earlier: Report, later: Report): Report {
  return {
    ...later,
    counters: added(later.counters, earlier.counters),
    struck: later.struck.map((count, at) => count + (earlier.struck[at] ?? 0)),
    ports: later.ports?.map((port, at) => added(port, earlier.ports?.[at])),
  };
}

function added<Counts extends Record<string, number>>(a: Counts, b: Counts | undefined): Counts {
  const sums = Object.entries(a).map(([name, count]) => [name, count + (b?.[name] ?? 0)]);
  return Object.fromEntries(sums) as Counts;
}
