import { group } from '../figure.ts';
import { traylor } from '../sources.ts';
import { runStandIn, STAND_IN } from './dataflow-runs.ts';

const trend = { source: traylor('section IV.4.1'), unit: '%', basis: 'predicted' } as const;

export const tokenCache = group({
  figures: {
    'token-cache.hit-rate': {
      ...trend,
      description: `Matches made in a cache of 256 tokens, with bound 3 (${STAND_IN})`,
      published: 98,
      tolerance: { absolute: 2 },
    },
    'token-cache.smaller': {
      ...trend,
      description: 'The rate falls with each halving of the cache from 64 tokens, here to 16',
      published: 98,
      tolerance: 'claim',
    },
    'token-cache.unbounded': {
      ...trend,
      description: 'The rate is lower with unbounded loops',
      published: 83,
      tolerance: 'claim',
    },
  },

  async measure(conditions) {
    const rate = async (tokenCache: number, bound: number | 'none') =>
      100 *
      (await runStandIn(conditions, { nodes: 1, match: 'cached', tokenCache, bound }))
        .cacheHitRate!;
    const [full, unbounded] = [await rate(256, 3), await rate(256, 'none')];
    const [at64, at32, at16] = [await rate(64, 3), await rate(32, 3), await rate(16, 3)];
    return {
      'token-cache.hit-rate': full,
      'token-cache.smaller': { value: at16, holds: at16 < at32 && at32 < at64 && at64 <= full },
      'token-cache.unbounded': { value: unbounded, holds: unbounded < full },
    };
  },
});
