/** Trends of the tagged-token machine. Its program was another, so each is a claim about an order. */
import type { Settings } from '@floe/machine';
import { group, type Conditions } from '../figure.ts';
import { arvind } from '../sources.ts';
import { runExample, runStandIn, STAND_IN } from './dataflow-runs.ts';

const DELAY_CYCLES = 200;

const claim = (description: string, section: string, published: number, unit = 'times') =>
  ({
    description,
    source: arvind(`section ${section}`),
    published,
    unit,
    tolerance: 'claim',
    basis: 'predicted',
  }) as const;

/** How many times as long a run takes when every crossing of the network has the delay added. */
async function slowdown(
  { costs }: Conditions,
  run: (settings: Settings) => Promise<{ cycles: number }>,
): Promise<number> {
  const network = costs.network + DELAY_CYCLES * costs['dataflow-cycle'];
  return (await run({ costs: { network } })).cycles / (await run({})).cycles;
}

export const latencyTolerance = group({
  figures: {
    'ttda.latency.sixteen': claim(
      `With a delay of 200 cycles, 16 nodes take at most twice as long (${STAND_IN})`,
      '3.1',
      2,
    ),
    'ttda.latency.four': claim('Four nodes lose less than 16 do', '3.1', 2),
    'ttda.latency.blocking': claim(
      'A thread that waits for each word loses more than either',
      '3.2',
      50,
    ),
  },

  async measure(conditions) {
    const on = (nodes: number) =>
      slowdown(conditions, (settings) => runStandIn(conditions, { ...settings, nodes }));
    const [sixteen, four] = [await on(16), await on(4)];
    const blocking = await slowdown(conditions, (settings) =>
      runExample(conditions, 'dataflow/blocking-sum.dfa', 64, {
        ...settings,
        nodes: 16,
        timing: 'ttda',
      }),
    );
    return {
      'ttda.latency.sixteen': { value: sixteen, holds: sixteen <= 2 },
      'ttda.latency.four': { value: four, holds: four < sixteen },
      'ttda.latency.blocking': { value: blocking, holds: blocking > Math.max(four, sixteen) },
    };
  },
});

export const placement = group({
  figures: {
    'ttda.place.load': claim(
      `Load-levelling is faster than round-robin (${STAND_IN}, 8 nodes)`,
      '4',
      1.15,
    ),
    'ttda.place.random': {
      ...claim('Random is about as fast as round-robin', '4', 1),
      tolerance: { percent: 15 },
    },
    'ttda.place.static': claim('Static placement is slower than round-robin', '4', 0.89),
    'ttda.place.hash': claim('Hashing is the slowest', '4', 0.65),
  },

  async measure(conditions) {
    const cyclesUnder = async (place: NonNullable<Settings['place']>) =>
      (await runStandIn(conditions, { nodes: 8, place })).cycles;
    const roundRobin = await cyclesUnder('round-robin');
    const speed = async (place: 'load' | 'random' | 'static' | 'hash') =>
      roundRobin / (await cyclesUnder(place));
    const [load, random] = [await speed('load'), await speed('random')];
    const [fixed, hash] = [await speed('static'), await speed('hash')];
    return {
      'ttda.place.load': { value: load, holds: load > 1 },
      'ttda.place.random': random,
      'ttda.place.static': { value: fixed, holds: fixed < 1 },
      'ttda.place.hash': { value: hash, holds: hash < Math.min(1, load, random, fixed) },
    };
  },
});

export const lifetimes = group({
  figures: {
    'ttda.lifetime.bounded': claim(
      `With bound 5, more waits are short: ours of up to 128 cycles, theirs 100 (${STAND_IN})`,
      '7.2',
      33,
      '%',
    ),
    'ttda.lifetime.unbounded': claim('With no bound, fewer are', '7.2', 20, '%'),
  },

  async measure(conditions) {
    async function shortWaits(bound: number | 'none'): Promise<number> {
      const { activity, dyadic } = await runStandIn(conditions, { nodes: 1, bound });
      const upTo128 = activity.lifetimes.slice(0, 8);
      return (100 * upTo128.reduce((sum, waits) => sum + waits, 0)) / dyadic;
    }
    const [bounded, unbounded] = [await shortWaits(5), await shortWaits('none')];
    const holds = bounded > unbounded;
    return {
      'ttda.lifetime.bounded': { value: bounded, holds },
      'ttda.lifetime.unbounded': { value: unbounded, holds },
    };
  },
});
