/** What a result says of a dataflow program. */
import * as z from 'zod/mini';
import {
  MATCH_NS,
  mergeActivities,
  newCounters,
  totalOf,
  type Activity,
  type Counters,
  type Measurements,
  type Program,
} from '@floe/dataflow';
import type { Config } from '../config.ts';
import { graphSchema } from './program.ts';

/** A result keeps a graph of at most so many instructions, for the report to draw. */
const LARGEST_GRAPH = 400;

const numbers = z.array(z.number());

export const measurementsSchema = z.object({
  counters: z.record(z.enum(Object.keys(newCounters()) as (keyof Counters)[]), z.number()),
  activity: z.object({
    intervalCycles: z.number(),
    instructions: numbers,
    tokenCycles: numbers,
    lifetimes: numbers,
  }),
  firings: numbers,
});

/** What the readers of a stored result rely on. */
export const dataflowResultShape = z.looseObject({
  instructions: z.number(),
  cycles: z.number(),
  activity: measurementsSchema.shape.activity,
  mix: z.record(z.string(), z.number()),
  graph: z.optional(z.intersection(graphSchema, z.object({ firings: numbers }))),
});

export interface DataflowTotals extends Counters {
  /** The share of the machine's cycles in which a token entered a pipeline. */
  utilisation: number;
  /** With the token cache: the share of matches that it made, and the mean time of a match. */
  cacheHitRate?: number;
  meanMatchNs?: number;
}

export interface DataflowResult extends DataflowTotals {
  activity: Activity;
  /** How many instructions of each operation fired. */
  mix: Record<string, number>;
  graph?: Program & { firings: number[] };
}

/** `cycles` is the length of the whole run. */
export function dataflowTotalsOf(
  ofNodes: readonly Measurements[],
  { match }: Config,
  cycles: number,
): DataflowTotals {
  const total = totalOf(ofNodes.map(({ counters }) => counters));
  const hits = total.cacheHits / (total.dyadic || 1);
  return {
    ...total,
    // The result is read after the last instruction, which keeps a pipeline busy for longer.
    utilisation: Math.min(1, total.busyCycles / (cycles * ofNodes.length || 1)),
    ...(match === 'cached' && {
      cacheHitRate: hits,
      meanMatchNs: hits * MATCH_NS.primary + (1 - hits) * MATCH_NS.secondary,
    }),
  };
}

export const cyclesOf = (ofNodes: readonly Measurements[]): number =>
  Math.max(0, ...ofNodes.map(({ counters }) => counters.cycles));

export function dataflowResultOf(
  ofNodes: readonly Measurements[],
  config: Config,
  graph: Program,
): DataflowResult {
  const mix: Record<string, number> = {};
  const firings = graph.instructions.map(({ operation }, ip) => {
    const count = ofNodes.reduce((sum, { firings }) => sum + firings[ip]!, 0);
    if (count > 0) mix[operation] = (mix[operation] ?? 0) + count;
    return count;
  });
  return {
    ...dataflowTotalsOf(ofNodes, config, cyclesOf(ofNodes)),
    activity: mergeActivities(ofNodes.map(({ activity }) => activity)),
    mix,
    ...(firings.length <= LARGEST_GRAPH && { graph: { ...graph, firings } }),
  };
}
