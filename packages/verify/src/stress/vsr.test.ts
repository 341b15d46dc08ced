import { protocolNamed } from '@floe/coherence';
import { faultInFlag, resolveFaults } from '@floe/machine';
import { Random } from '@floe/processor';
import { runScripts } from '@floe/sim';
import { expect, test } from 'vitest';
import { findInconsistency } from './history.ts';

const FAULTS = ['drop:rate=0.02', 'duplicate:rate=0.02'].map((text) => faultInFlag(text));

/** The thesis's own test: 3 nodes with 4 frames each, and 50 reads and 50 writes by each. */
test.each(['vsr', 'random', 'query'].flatMap((policy) => [10, 11].map((n) => [policy, n])))(
  'under %s, 300 operations on %i blocks in 12 frames all finish',
  (replacement, blocks) => {
    const random = new Random(blocks, replacement);
    const scripts = [0, 1, 2].map((node) =>
      Array.from({ length: 100 }, (_, at) => ({
        kind: at % 2 === 0 ? 'read' : 'write',
        block: random.below(blocks),
        word: 0,
        pauseNs: 0,
        value: 100 * node + at,
      })),
    );
    const { seen, problem } = runScripts(protocolNamed('vsr', null, { replacement }), {
      seed: blocks,
      geometry: { nodes: 3, sets: 1, ways: 4 },
      blockBytes: 32,
      buffers: 3,
      longestDelayNs: 10_000,
      faults: resolveFaults(FAULTS, 3),
      scripts,
    });
    expect([problem, seen.flat().length]).toEqual([undefined, 300]);
    const history = scripts.map((script, node) =>
      script.map(({ kind, block, value }, at) => ({
        location: String(block),
        saw: seen[node][at],
        wrote: kind === 'write' ? value : undefined,
      })),
    );
    expect(findInconsistency(history)).toBeUndefined();
  },
);
