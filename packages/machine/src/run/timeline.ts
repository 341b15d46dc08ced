import type { Timer } from '@floe/niu';

const MOST_INTERVALS = 200;

/** How many misses were served in each interval since the program started. */
export interface TimelineReport {
  intervalMs: number;
  misses: number[];
}

/** Progress over time in bounded space: when the intervals run out, they double in length. */
export class Timeline {
  private startMs = 0;
  private counts: TimelineReport = { intervalMs: 1 / 128, misses: [] };

  constructor(private readonly timer: Timer) {}

  begin(): void {
    this.startMs = this.timer.nowMs();
  }

  add(misses: number): void {
    if (misses === 0) return;
    const elapsedMs = this.timer.nowMs() - this.startMs;
    while (elapsedMs >= MOST_INTERVALS * this.counts.intervalMs)
      this.counts = coarsened([this.counts], 2 * this.counts.intervalMs);
    addAt(this.counts.misses, Math.floor(elapsedMs / this.counts.intervalMs), misses);
  }

  report(): TimelineReport {
    return this.counts;
  }
}

export function mergeTimelines(timelines: readonly TimelineReport[]): TimelineReport {
  return coarsened(timelines, Math.max(0, ...timelines.map(({ intervalMs }) => intervalMs)));
}

function coarsened(timelines: readonly TimelineReport[], intervalMs: number): TimelineReport {
  const misses: number[] = [];
  for (const timeline of timelines) {
    timeline.misses.forEach((count, index) =>
      addAt(misses, Math.floor((index * timeline.intervalMs) / intervalMs), count),
    );
  }
  return { intervalMs, misses };
}

function addAt(counts: number[], index: number, count: number): void {
  while (counts.length <= index) counts.push(0);
  counts[index]! += count;
}
