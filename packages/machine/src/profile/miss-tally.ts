import * as z from 'zod/mini';
import { indexAt, type Extent } from './extents.ts';
import type { Cause } from './miss-causes.ts';

/** Beyond this many, neighbouring addresses that have no name are counted together. */
const MOST_PLACES = 4096;

export const placeSchema = z.object({
  /** One of the addresses that missed. */
  address: z.number(),
  cold: z.number(),
  capacity: z.number(),
  trueSharing: z.number(),
  falseSharing: z.number(),
  rewrite: z.number(),
  /** The sharing misses that were writes. */
  takeovers: z.number(),
  writes: z.number(),
  /** The address of most of the false sharing, if one has a majority, and its lead. */
  suspect: z.number(),
  lead: z.number(),
});

/** The misses of one node in one extent or, in a C program's heap, near one address. */
export type Place = z.infer<typeof placeSchema>;

const COUNTS = [
  'cold',
  'capacity',
  'trueSharing',
  'falseSharing',
  'rewrite',
  'takeovers',
  'writes',
] as const;

/** Counts a node's misses by where they were, in bounded space. */
export class MissTally {
  private places = new Map<number, Place>();
  private grainBytes = 16;

  constructor(private readonly extents: readonly Extent[]) {}

  add(address: number, cause: Cause, writing: boolean): void {
    const place = this.placeFor(address);
    place[cause]++;
    if (writing) place.writes++;
    if (writing && (cause === 'trueSharing' || cause === 'falseSharing')) place.takeovers++;
    // Boyer and Moore's majority vote.
    if (cause === 'falseSharing') {
      if (place.lead === 0) place.suspect = address;
      place.lead += place.suspect === address ? 1 : -1;
    }
    while (this.places.size > MOST_PLACES + this.extents.length) this.coarsen();
  }

  list(): Place[] {
    return [...this.places.values()];
  }

  private placeFor(address: number): Place {
    const index = indexAt(this.extents, address);
    const key = index >= 0 ? -1 - index : Math.floor(address / this.grainBytes);
    let place = this.places.get(key);
    if (!place) {
      const none = { cold: 0, capacity: 0, trueSharing: 0, falseSharing: 0, rewrite: 0 };
      place = { address, ...none, takeovers: 0, writes: 0, suspect: -1, lead: 0 };
      this.places.set(key, place);
    }
    return place;
  }

  private coarsen(): void {
    const finer = this.list();
    this.places = new Map();
    this.grainBytes *= 4;
    for (const part of finer) {
      const whole = this.placeFor(part.address);
      for (const count of COUNTS) whole[count] += part[count];
      if (part.lead > whole.lead) [whole.suspect, whole.lead] = [part.suspect, part.lead];
    }
  }
}
