/** The `streams` workload, in the thesis's cache: ten columns of 4 KiB, with lines of 32 bytes. */
import { group, type Conditions } from '../figure.ts';
import { chiou } from '../sources.ts';

const MEMORY = { nodes: 4, blockSize: 32, ways: 10, amSize: 10 * 4096, recency: 'exact' } as const;

async function hitRate(conditions: Conditions, policy: string): Promise<number> {
  const { totals } = await conditions.run('streams', MEMORY, { policy });
  return 100 * (1 - (totals.readMisses + totals.writeMisses) / (totals.reads + totals.writes));
}

const rate = { unit: '%', tolerance: { absolute: 0.5 }, basis: 'predicted' } as const;

export const columns = group({
  figures: {
    'columns.hit-rate.lru': {
      ...rate,
      description: 'Streams beside a table, under LRU',
      source: chiou('section 5.3.2'),
      published: 85.49,
    },
    'columns.hit-rate.columns': {
      ...rate,
      description: 'The same, with the streams kept to one column',
      source: `Ours: the ideal rate, (7/8 + 1 + 7/8) / 3, for the streams of ${chiou('section 5.3.2')}`,
      ours: true,
      published: 91.67,
    },
  },

  measure: async (conditions) => ({
    'columns.hit-rate.lru': await hitRate(conditions, 'lru'),
    'columns.hit-rate.columns': await hitRate(conditions, 'shared'),
  }),
});
