import * as z from 'zod/mini';
import type { Demand } from '@floe/coherence';
import { spanOf, type SharedFrames } from '@floe/processor';
import type { Extent } from './extents.ts';
import { MissCauses, type OpenMiss } from './miss-causes.ts';
import { MissTally, placeSchema } from './miss-tally.ts';

export const nodeProfileSchema = z.object({
  places: z.array(placeSchema),
  frames: z.int(),
  peakFrames: z.int(),
  /** To each node, with the packets' headers. */
  sentBytes: z.array(z.number()),
  /** A C program's, as address, size and site, over and over. */
  allocations: z.array(z.number()),
});

export type NodeProfile = z.infer<typeof nodeProfileSchema>;

/** Watches one node's frames and misses, for the result's profile. */
export class Profiler {
  readonly causes: MissCauses;
  private tally: MissTally;
  private recording = true;
  private stalled: { demand: Demand; span: number; misses: OpenMiss[] } | undefined;

  constructor(
    private readonly frames: SharedFrames,
    private readonly blockBytes: number,
    private readonly extents: readonly Extent[],
    invalidations: () => number,
  ) {
    this.causes = new MissCauses(frames, blockBytes, invalidations);
    this.tally = new MissTally(extents);
  }

  window(action: 'reset' | 'open' | 'close'): void {
    if (action === 'reset') this.tally = new MissTally(this.extents);
    this.recording = action !== 'close';
  }

  /** `span` says which bytes were accessed. Blocks that are fetched ahead count as wanted whole. */
  missed(demand: Demand, span: number): void {
    const misses: OpenMiss[] = [];
    const count = demand.kind === 'fetch-ahead' ? demand.count : 1;
    for (let block = demand.block; block < demand.block + count; block++) {
      const miss = this.causes.open(block, demand.need);
      if (miss) misses.push(miss);
    }
    this.stalled = { demand, span, misses };
  }

  served(fetched: number): void {
    if (!this.stalled) return;
    const { demand, span, misses } = this.stalled;
    const { offset, bytes } =
      demand.kind === 'fetch-ahead' ? { offset: 0, bytes: this.blockBytes } : spanOf(span);
    this.stalled = undefined;
    for (const miss of misses.slice(0, fetched)) {
      const cause = this.causes.close(miss, demand.need, offset, bytes);
      if (this.recording)
        this.tally.add(miss.block * this.blockBytes + offset, cause, demand.need === 'write');
    }
  }

  report(): Pick<NodeProfile, 'places' | 'frames' | 'peakFrames'> {
    return { places: this.tally.list(), frames: this.frames.held, peakFrames: this.frames.peak };
  }
}
