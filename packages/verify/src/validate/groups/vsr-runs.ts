/** Our workloads on VSR-COMA, timed as in the thesis: by a formula over counts, with no contention. */
import { readSettings, type Result, type Settings } from '@floe/machine';
import type { Conditions, Params } from '../figure.ts';

export const NODES = 8;

/** Its SPARC and Myrinet. It gives no size for an event's header, so that is ours. */
const CYCLE_NS = 7;
const SHARED_ACCESS_NS = 140;
const EVENT_NS = 10_000;
const BYTE_NS = 26;
const HEADER_BYTES = 16;
const BLOCK_BYTES = 256;

export interface Workload {
  name: string;
  params: Params;
}

export interface Estimate {
  timeNs: number;
  events: number;
}

type Counts = Record<'reads' | 'writes' | 'events' | 'dataEvents', number>;

/** Returns a function that estimates the workload under a policy, in memories of some shape. */
export async function estimator(
  conditions: Conditions,
  workload: Workload,
): Promise<(policy: string, memory?: Settings) => Promise<Estimate>> {
  const accessNs = SHARED_ACCESS_NS + CYCLE_NS * (await cyclesPerAccess(conditions, workload));
  const timeOf = ({ reads, writes, events, dataEvents }: Counts) =>
    (reads + writes) * accessNs +
    events * EVENT_NS +
    (events * HEADER_BYTES + dataEvents * BLOCK_BYTES) * BYTE_NS;

  return async (policy, memory) => {
    const settings = {
      ...readSettings([{ name: 'replacement', text: policy, where: 'the policy' }]),
      protocol: 'vsr',
      nodes: NODES,
      blockSize: BLOCK_BYTES,
      ...memory,
    };
    const result = await conditions.run(workload.name, settings, workload.params);
    const nodes = result.nodes as (Result['nodes'][number] & Counts)[];
    return {
      timeNs: Math.max(...nodes.map(timeOf)),
      events: nodes.reduce((sum, { events }) => sum + events, 0),
    };
  };
}

/**
 * The thesis counts each node's instructions. We take the private work of a run on one node, where
 * nothing else costs time, and share it among the nodes as their accesses are shared.
 */
async function cyclesPerAccess(
  conditions: Conditions,
  { name, params }: Workload,
): Promise<number> {
  const costs = { cycle: 1, hit: 0, capture: 0, handler: 0 };
  const { time, totals } = await conditions.run(name, { nodes: 1, costs }, params);
  return time.modelledNs / (totals.reads + totals.writes);
}
