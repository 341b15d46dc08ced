/** A processor's counters and latency histograms, as one flat array that two threads can share. */

export const Count = {
  reads: 0,
  writes: 1,
  readMisses: 2,
  writeMisses: 3,
  lockAcquisitions: 4,
  barriers: 5,
} as const;

/** These follow, and stay at 0 in a program with no active messages. */
export const DispatchCount = {
  dispatches: 6,
  replays: 7,
  handlerErrors: 8,
  polls: 9,
  dispatchOverheadNs: 10,
  dispatchLatencyNs: 11,
} as const;

/** The modelled time for which the processor was stalled, by what it was stalled on. */
export const Spent = { misses: 12, locks: 13, barriers: 14, waiting: 15 } as const;

const COUNTS =
  Object.keys(Count).length + Object.keys(DispatchCount).length + Object.keys(Spent).length;
const BUCKETS_PER_OCTAVE = 32;
const BUCKETS = 40 * BUCKETS_PER_OCTAVE;

/** Where each histogram starts. Both are in nanoseconds. */
export const Histogram = { wall: COUNTS, modelled: COUNTS + BUCKETS } as const;
type Histogram = (typeof Histogram)[keyof typeof Histogram];

export const TALLY_LENGTH = COUNTS + 2 * BUCKETS;

export function recordLatency(
  tally: Float64Array,
  histogram: Histogram,
  ns: number,
  misses: number,
) {
  const bucket = Math.round(Math.log2(Math.max(1, ns)) * BUCKETS_PER_OCTAVE);
  tally[histogram + Math.min(bucket, BUCKETS - 1)]! += misses;
}

/** In nanoseconds, to within about 1%. It is 0 when there were no misses. */
export function percentile(
  tally: readonly number[],
  histogram: Histogram,
  fraction: number,
): number {
  const counts = tally.slice(histogram, histogram + BUCKETS);
  let wanted = fraction * counts.reduce((sum, count) => sum + count, 0);
  if (wanted === 0) return 0;
  return 2 ** (counts.findIndex((count) => (wanted -= count) <= 0) / BUCKETS_PER_OCTAVE);
}

const BUCKETS_PER_STEP = BUCKETS_PER_OCTAVE / 4;

/** A coarser histogram, in units of so many nanoseconds, with its empty steps left out. */
export function bucketsOf(tally: readonly number[], histogram: Histogram, unitNs: number) {
  const edge = (bucket: number) =>
    Number((2 ** ((bucket - 0.5) / BUCKETS_PER_OCTAVE) / unitNs).toPrecision(4));
  return Array.from({ length: BUCKETS / BUCKETS_PER_STEP }, (_, step) => {
    const first = step * BUCKETS_PER_STEP;
    const counts = tally.slice(histogram + first, histogram + first + BUCKETS_PER_STEP);
    const misses = counts.reduce((sum, count) => sum + count);
    return { from: edge(first), to: edge(first + BUCKETS_PER_STEP), misses };
  }).filter(({ misses }) => misses > 0);
}
