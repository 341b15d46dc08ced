export const newCounters = () => ({
  /** The program's own instructions, and those of them that took two tokens. */
  instructions: 0,
  dyadic: 0,
  /** All that entered the pipeline, those of them that came from other nodes, and the acknowledgements of arcs. */
  tokens: 0,
  remoteTokens: 0,
  acknowledgements: 0,
  /** Cycles in which a token entered. */
  busyCycles: 0,
  /** Matches made in the token cache, and tokens passed over in a hash chain. */
  cacheHits: 0,
  collisions: 0,
  /** Requests served by the heap module, and those of them that had to wait. */
  heapRequests: 0,
  deferrals: 0,
  /** Cycles in which the node could emit nothing, for want of a circuit's acknowledgement. */
  circuitCycles: 0,
  /** The most words of arrays that it held. */
  heapWords: 0,
  contexts: 0,
  /** Thunks that nobody needed. */
  unforced: 0,
  peakContexts: 0,
  peakTokens: 0,
  /** The cycle after its last instruction. */
  cycles: 0,
});

export type Counters = ReturnType<typeof newCounters>;

const PEAKS: readonly string[] = ['peakContexts', 'peakTokens', 'cycles'];

/** Peaks are those of the fullest node. */
export function totalOf(ofNodes: readonly Counters[]): Counters {
  const total = newCounters();
  for (const name of Object.keys(total) as (keyof Counters)[]) {
    const values = ofNodes.map((counters) => counters[name]);
    total[name] = PEAKS.includes(name) ? Math.max(0, ...values) : values.reduce((a, b) => a + b, 0);
  }
  return total;
}
