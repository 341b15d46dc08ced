import { protocolNamed } from '@floe/coherence';
import { expect, test } from 'vitest';
import { stress } from './stress.ts';

test.each([{ acknowledge: 'early' }, { split: 2 }])(
  'three levels of the DDM pass with tiny directories and %j',
  async (settings) => {
    const protocol = protocolNamed('ddm', null, { fanout: 2, 'directory-ways': 1, ...settings });
    expect((await stress({ protocol, nodes: 7, firstSeed: 0, seeds: 8 })).failures).toEqual([]);
  },
);
