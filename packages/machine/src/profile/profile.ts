/** The part of a result that says why the run took as long as it did. */
import { ALLOCATION_WORDS, bucketsOf, Histogram, Spent, TALLY_LENGTH } from '@floe/processor';
import { blockBytesOf } from '../config.ts';
import type { Report } from '../run/control.ts';
import type { Job } from '../run/job.ts';
import { profileData, type Causes, type DataProfile } from './data-profile.ts';
import type { Extent } from './extents.ts';

const MOST_DATA = 50;

export interface Profile {
  missCauses: Causes;
  /** Each step of a histogram counts the misses that took from `from` up to `to`. */
  latency: Record<'wallUs' | 'modelledNs', { from: number; to: number; misses: number }[]>;
  /** What was missed on most, worst first. */
  data: DataProfile[];
  /** For each node that reported. */
  nodes: {
    name: string;
    /** Where its modelled time went. `waiting` is for messages, conditions and other threads. */
    spentNs: Record<'computing' | keyof typeof Spent, number>;
    /** In use at the end, and at most. */
    frames: number;
    peakFrames: number;
    /** To each node, with the packets' headers. */
    sentBytes: number[];
  }[];
}

/** There is none if no node reported. */
export function profileOf(job: Job, reports: readonly [string, Report][]): Profile | undefined {
  const nodes = reports.flatMap(([name, { profile, processor }]) =>
    profile && processor ? [{ name, ...profile, ...processor }] : [],
  );
  if (nodes.length === 0) return undefined;
  const data = profileData(
    nodes.flatMap(({ name, places }) => places.map((place) => ({ ...place, node: name }))),
    namedMemory(
      job,
      nodes.flatMap(({ allocations }) => allocations),
    ),
    blockBytesOf(job.config),
  );
  const total = (cause: keyof Causes) => data.reduce((sum, { misses }) => sum + misses[cause], 0);
  const tally = Array.from({ length: TALLY_LENGTH }, (_, at) =>
    nodes.reduce((sum, node) => sum + node.tally[at]!, 0),
  );
  return {
    missCauses: {
      cold: total('cold'),
      capacity: total('capacity'),
      trueSharing: total('trueSharing'),
      falseSharing: total('falseSharing'),
    },
    latency: {
      wallUs: bucketsOf(tally, Histogram.wall, 1000),
      modelledNs: bucketsOf(tally, Histogram.modelled, 1),
    },
    data: data.slice(0, MOST_DATA),
    nodes: nodes.map(({ name, tally, modelledNs, frames, peakFrames, sentBytes }) => {
      const spent = (on: keyof typeof Spent) => Math.round(tally[Spent[on]]!);
      const stalled = {
        misses: spent('misses'),
        locks: spent('locks'),
        barriers: spent('barriers'),
        waiting: spent('waiting'),
      };
      const computing = Object.values(stalled).reduce((left, ns) => left - ns, modelledNs);
      const spentNs = { computing: Math.max(0, Math.round(computing)), ...stalled };
      return { name, spentNs, frames, peakFrames, sentBytes };
    }),
  };
}

/** A C program's heap is named by where it was allocated. If that was more than once, by the last. */
function namedMemory({ program }: Job, allocations: readonly number[]): Extent[] {
  if (program.kind !== 'compiled') return program.kind === 'script' ? program.extents : [];
  const byAddress = new Map(program.extents.map((extent) => [extent.address, extent]));
  for (let at = 0; at < allocations.length; at += ALLOCATION_WORDS) {
    const [address, bytes, site] = allocations.slice(at, at + ALLOCATION_WORDS) as [
      number,
      number,
      number,
    ];
    byAddress.set(address, { name: program.sites[site]!, address, bytes, elementBytes: 1 });
  }
  return [...byAddress.values()].sort((a, b) => a.address - b.address);
}
