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

const COUNTS = Object.keys({ ...Count, ...DispatchCount }).length;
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
