/** Blocks moved from memory to memory by the `bandwidth` workload. */
import { group, type Figure, type Measurement, type Params } from '../figure.ts';
import { ang } from '../sources.ts';
import { latencyNs, modelledNs } from './voyager-runs.ts';

const PREFIX = 'voyager.bandwidth.';

/** Each with its name, its description, where it is published, its MB/s, and how to run it. */
const TRANSFERS: [string, string, string, number, Params?][] = [
  ['dma', '4 KB by hardware DMA', 'table 5.1', 84.4],
  ['dma-2k', '2 KB by hardware DMA', 'table 5.2', 76.8, { method: 'dma', bytes: 2048 }],
  ['dma-8k', '8 KB by hardware DMA', 'table 5.2', 88.6, { method: 'dma', bytes: 8192 }],
  [
    'dma-both',
    '4 KB each way at once, summed',
    'section 5.2.1',
    166.7,
    { method: 'dma', both: true },
  ],
  ['firmware-send', '4 KB that firmware sends and hardware receives', 'table 5.11', 70.85],
  ['firmware', '4 KB that firmware sends and receives', 'table 5.11', 62.41],
  ['tagon', '4 KB by Express-TagOn messages', 'table 5.1', 55.31],
  ['basic', '4 KB by Basic messages', 'table 5.1', 53.15],
  ['emulated-receive', 'The same, to a queue that is not resident', 'table 5.9', 25.75],
  ['emulated-send', 'The same, from a queue that is not resident', 'table 5.9', 17.8],
  ['emulated', 'The same, with neither queue resident', 'table 5.9', 17.4],
  ['express', '4 KB by Express messages', 'table 5.1', 9.51],
];

/** Fastest first. Ang calls the two that share a rank effectively the same. */
const RANKS = [
  ['dma'],
  ['firmware-send'],
  ['firmware'],
  ['tagon', 'basic'],
  ['emulated-receive'],
  ['emulated-send'],
  ['emulated'],
  ['express'],
];

const order: Figure = {
  description: 'The 4 KB methods rank as published, with Express-TagOn and Basic level',
  source: ang('tables 5.1, 5.9 and 5.11'),
  published: 0,
  unit: 'inversions',
  tolerance: 'claim',
  basis: 'predicted',
};

export const voyagerBandwidth = group({
  figures: Object.fromEntries([
    ...TRANSFERS.map(([name, description, place, published]): [string, Figure] => [
      PREFIX + name,
      {
        description,
        source: ang(place),
        published,
        unit: 'MB/s',
        tolerance: { percent: 10 },
        basis: 'predicted',
      },
    ]),
    [`${PREFIX}order`, order],
  ]),

  async measure(conditions) {
    // The workload's time includes the Express message with which the receiver asks for the block.
    const requestNs = await latencyNs(conditions, 2, { kind: 'express' });
    const rates = new Map<string, number>();
    for (const [name, , , , given] of TRANSFERS) {
      const params = { method: name, bytes: 4096, both: false, ...given };
      const tookNs = (await modelledNs(conditions, 'bandwidth', 2, params)) - requestNs;
      rates.set(name, (1e3 * params.bytes * (params.both ? 2 : 1)) / tookNs);
    }
    const inversions = RANKS.flatMap((faster, rank) =>
      faster.flatMap((a) =>
        RANKS.slice(rank + 1)
          .flat()
          .filter((b) => rates.get(a)! <= rates.get(b)!),
      ),
    ).length;
    return Object.fromEntries<Measurement>([
      ...[...rates].map(([name, rate]) => [PREFIX + name, rate] as const),
      [`${PREFIX}order`, { value: inversions, holds: inversions === 0 }],
    ]);
  },
});
