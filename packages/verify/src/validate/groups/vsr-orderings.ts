/** The thesis's orderings of replacement policies and of pressures, tried on our workloads. */
import type { Conditions, Figure, Group, Measurement } from '../figure.ts';
import { llanos } from '../sources.ts';
import { estimator, NODES, type Estimate, type Workload } from './vsr-runs.ts';

/** What the thesis found for SPLASH-2's program of the same name, on 16 nodes. */
interface Findings {
  /** VSR's speed-up over that of each other policy. */
  overQuery: number;
  overRandom: number;
  /** The speed-up at 25% pressure over that at 80%, where its text gives both. */
  slowdown?: number;
  /** Whether the traffic at 80% stays near that with no replacement. */
  flatTraffic: boolean;
  /** The traffic at 80% of VSR and of the query, over that with none, where its text gives them. */
  traffic?: number;
  queryTraffic?: number;
}

const STUDIES: (Workload & Findings)[] = [
  {
    name: 'fft',
    params: { points: 4096 },
    overQuery: 1.87,
    overRandom: 1.02,
    slowdown: 1.15,
    flatTraffic: true,
  },
  {
    name: 'lu',
    params: { size: 128, tile: 16 },
    overQuery: 2.43,
    overRandom: 1.06,
    slowdown: 5.86,
    flatTraffic: false,
    traffic: 10,
    queryTraffic: 30,
  },
  {
    name: 'radix',
    params: { keys: 8192, radix: 16 },
    overQuery: 3.15,
    overRandom: 1.24,
    flatTraffic: false,
    queryTraffic: 15,
  },
  {
    name: 'ocean',
    params: { size: 66, steps: 1 },
    overQuery: 2.47,
    overRandom: 1.13,
    flatTraffic: true,
  },
  {
    name: 'barnes',
    params: { bodies: 128, steps: 2 },
    overQuery: 2.63,
    overRandom: 1.24,
    flatTraffic: false,
  },
];

type Runs = Record<'none' | 'at25' | 'at50' | 'at80' | 'vsr' | 'random' | 'query', Estimate>;

/** The thesis compares pressures with 8 ways, and policies with 4 at 80%. */
async function runAll(conditions: Conditions, workload: Workload): Promise<Runs> {
  const estimate = await estimator(conditions, workload);
  const crowded = { pressure: 0.8, ways: 4 };
  return {
    none: await estimate('none'),
    at25: await estimate('vsr', { pressure: 0.25, ways: 8 }),
    at50: await estimate('vsr', { pressure: 0.5, ways: 8 }),
    at80: await estimate('vsr', { pressure: 0.8, ways: 8 }),
    vsr: await estimate('vsr', crowded),
    random: await estimate('random', crowded),
    query: await estimate('query', crowded),
  };
}

interface Comparison {
  id: string;
  says: string;
  section: string;
  /** Where the thesis gives only a curve, a claim has the ratio of 1 that it must exceed. */
  published: number | undefined;
  tolerance?: Figure['tolerance'];
  of: (runs: Runs) => Measurement;
}

const speedOver = (fast: Estimate, slow: Estimate) => slow.timeNs / fast.timeNs;
const exceedsOne = (value: number) => ({ value, holds: value > 1 });

const comparisons = (findings: Findings): Comparison[] => [
  {
    id: 'policy.over-query',
    says: 'VSR is faster than the query',
    section: '6.4.1',
    published: findings.overQuery,
    of: ({ vsr, query }) => exceedsOne(speedOver(vsr, query)),
  },
  {
    id: 'policy.over-random',
    says: 'VSR is faster than random',
    section: '6.4.1',
    published: findings.overRandom,
    of: ({ vsr, random }) => exceedsOne(speedOver(vsr, random)),
  },
  {
    id: 'policy.random-over-query',
    says: 'Random is faster than the query',
    section: '6.4.1',
    published: Number((findings.overQuery / findings.overRandom).toFixed(2)),
    of: ({ random, query }) => exceedsOne(speedOver(random, query)),
  },
  {
    id: 'policy.query-traffic',
    says: 'The query has the most events, here over those with no replacement',
    section: '6.4.2',
    published: findings.queryTraffic,
    of: ({ none, vsr, random, query }) => ({
      value: query.events / none.events,
      holds: query.events > Math.max(none.events, vsr.events, random.events),
    }),
  },
  {
    id: 'pressure.low',
    says: 'The speed at 25% is close to that with no replacement',
    section: '6.3.1',
    published: 1,
    tolerance: { percent: 10 },
    of: ({ at25, none }) => speedOver(at25, none),
  },
  {
    id: 'pressure.order',
    says: 'It is no faster at 50% than at 25%, and slowest at 80%',
    section: '6.3.1',
    published: findings.slowdown,
    of: ({ at25, at50, at80 }) => ({
      value: speedOver(at25, at80),
      holds: at25.timeNs <= at50.timeNs && at50.timeNs < at80.timeNs,
    }),
  },
  findings.flatTraffic
    ? {
        id: 'pressure.traffic',
        says: 'The events at 80% are about those with no replacement',
        section: '6.3.2',
        published: 1,
        tolerance: { percent: 25 },
        of: ({ at80, none }) => at80.events / none.events,
      }
    : {
        id: 'pressure.traffic',
        says: 'The events at 80% exceed those with no replacement',
        section: '6.3.2',
        published: findings.traffic,
        of: ({ at80, none }) => exceedsOne(at80.events / none.events),
      },
];

export const vsrOrderings: Group[] = STUDIES.map((study) => {
  const size = Object.entries(study.params).map(([name, value]) => `${name} ${value}`);
  const rows = comparisons(study).map((row) => ({ ...row, id: `vsr.${study.name}.${row.id}` }));
  const figureOf = ({ says, section, published = 1, tolerance = 'claim' }: Comparison): Figure => ({
    description: `${says} (reduced to ${NODES} nodes, ${size.join(', ')})`,
    source: llanos(`section ${section}`),
    published,
    unit: 'times',
    tolerance,
    basis: 'predicted',
  });
  return {
    full: true,
    figures: Object.fromEntries(rows.map((row) => [row.id, figureOf(row)])),
    async measure(conditions) {
      const runs = await runAll(conditions, study);
      return Object.fromEntries(rows.map(({ id, of }) => [id, of(runs)]));
    },
  };
});
