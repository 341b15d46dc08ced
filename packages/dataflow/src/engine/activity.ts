/** What a node did over time, in bounded space: when the intervals run out, they double in length. */

const MOST_INTERVALS = 256;

export interface Activity {
  intervalCycles: number;
  /** For each interval, the instructions fired, and the sum over its cycles of the tokens that waited. */
  instructions: number[];
  tokenCycles: number[];
  /** Entry k counts the waits for a partner of at most 2^k cycles, and more than half that. */
  lifetimes: number[];
}

export class ActivityRecorder {
  private activity: Activity = {
    intervalCycles: 1,
    instructions: [],
    tokenCycles: [],
    lifetimes: [],
  };
  /** The open interval, and how far it has been accounted for. */
  private endCycle = 1;
  private cycle = 0;
  private instructions = 0;
  private tokenCycles = 0;
  private waiting = 0;

  /** Call at the end of each cycle in which anything happened. */
  record(cycle: number, fired: number, waiting: number): void {
    while (cycle >= this.endCycle) this.closeInterval();
    this.tokenCycles += this.waiting * (cycle - this.cycle);
    this.cycle = cycle;
    this.instructions += fired;
    this.waiting = waiting;
  }

  matched(waitedCycles: number): void {
    addAt(this.activity.lifetimes, waitedCycles <= 1 ? 0 : 32 - Math.clz32(waitedCycles - 1), 1);
  }

  report(): Activity {
    const { activity } = this;
    return {
      ...activity,
      instructions: [...activity.instructions, this.instructions],
      tokenCycles: [...activity.tokenCycles, this.tokenCycles],
    };
  }

  private closeInterval(): void {
    const { instructions, tokenCycles, intervalCycles } = this.activity;
    instructions.push(this.instructions);
    tokenCycles.push(this.tokenCycles + this.waiting * (this.endCycle - this.cycle));
    if (instructions.length === MOST_INTERVALS)
      this.activity = mergeActivities([this.activity], 2 * intervalCycles);
    this.instructions = this.tokenCycles = 0;
    this.cycle = this.endCycle;
    this.endCycle += this.activity.intervalCycles;
  }
}

export function mergeActivities(
  activities: readonly Activity[],
  intervalCycles = Math.max(1, ...activities.map((activity) => activity.intervalCycles)),
): Activity {
  const sum: Activity = { intervalCycles, instructions: [], tokenCycles: [], lifetimes: [] };
  for (const activity of activities) {
    const scale = activity.intervalCycles / intervalCycles;
    for (const key of ['instructions', 'tokenCycles'] as const)
      activity[key].forEach((count, index) => addAt(sum[key], Math.floor(index * scale), count));
    activity.lifetimes.forEach((count, index) => addAt(sum.lifetimes, index, count));
  }
  return sum;
}

function addAt(counts: number[], index: number, count: number): void {
  while (counts.length <= index) counts.push(0);
  counts[index]! += count;
}
