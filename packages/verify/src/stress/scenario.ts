import { capacityOf } from '@floe/coherence';
import { Random } from '@floe/processor';
import type { Instruction, Scenario } from '@floe/sim';

const INSTRUCTIONS = 400;
const WORDS_USED = 2;

/** A small machine and a racy program for it, both decided by the seed. */
export function scenarioFor(seed: number, fetchAheadBlocks: number): Scenario {
  const random = new Random(seed, 'scenario');
  const geometry = {
    nodes: random.pick([2, 2, 3, 3, 3, 4, 4, 4, 5, 8]),
    sets: random.pick([1, 1, 2, 3]),
    ways: random.pick([1, 1, 2, 2, 4]),
  };
  // Few blocks give races between requests, and a full machine gives races with relocations.
  const capacity = capacityOf(geometry);
  const wanted = random.pick([
    2,
    geometry.sets * geometry.ways + 1,
    1 + random.below(capacity),
    capacity,
  ]);
  const blocks = Math.min(wanted, capacity);
  const writeShare = random.pick([0.1, 0.3, 0.6]);
  const fetchShare = random.pick([0, 0.05, 0.4]);
  const stickiness = random.pick([0.2, 0.6, 0.8]);
  const longestPauseNs = random.pick([100, 5000, 50_000]);
  let values = 0;

  const script = () => {
    let block = 0;
    return Array.from({ length: Math.ceil(INSTRUCTIONS / geometry.nodes) }, (): Instruction => {
      if (random.fraction() > stickiness) block = random.below(blocks);
      const writing = random.fraction() < writeShare;
      const pauseNs = random.fraction() < 0.3 ? random.below(longestPauseNs) : 0;
      const count = Math.min(2 + random.below(3), blocks - block, fetchAheadBlocks);
      if (count > 1 && random.fraction() < fetchShare) {
        return { kind: 'fetch-ahead', pauseNs, block, count, need: writing ? 'write' : 'read' };
      }
      const word = random.below(WORDS_USED);
      return writing
        ? { kind: 'write', pauseNs, block, word, value: ++values }
        : { kind: 'read', pauseNs, block, word };
    });
  };

  return {
    seed,
    geometry,
    blockBytes: random.pick([32, 32, 64, 64, 128, 256]),
    buffers: random.pick([2, 3, 256, 256]),
    longestDelayNs: random.pick([0, 10_000, 50_000, 50_000]),
    scripts: Array.from({ length: geometry.nodes }, script),
  };
}
