import type { Report } from './control.ts';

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
}

function sumOf(earlier: Report, later: Report): Report {
  const counters = Object.entries(later.counters).map(
    ([name, count]) => [name, count + (earlier.counters[name] ?? 0)] as const,
  );
  return {
    ...later,
    counters: Object.fromEntries(counters),
    struck: later.struck.map((count, at) => count + (earlier.struck[at] ?? 0)),
  };
}
