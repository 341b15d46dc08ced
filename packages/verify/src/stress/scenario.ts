import { capacityOf, storageOf, type Geometry, type Protocol } from '@floe/coherence';
import type { Fault } from '@floe/machine';
import { Random } from '@floe/processor';
import type { Instruction, ScriptedScenario } from '@floe/sim';
import { withHints } from './hints.ts';

const INSTRUCTIONS = 400;
const WORDS_USED = 2;
/** No write is of zero, so a test-and-set can succeed on a word only once. These are kept for it. */
const FLAG_WORDS = 6;

interface Mix {
  geometry: Geometry;
  blocks: number;
  writeShare: number;
  fetchShare: number;
  /** How often an access goes to the same block as the one before. */
  stickiness: number;
  longestPauseNs: number;
}

/** Few blocks give races between requests, and a full machine gives races with relocations. */
function anyMix(random: Random, nodes = random.pick([2, 2, 3, 3, 3, 4, 4, 4, 5, 8])): Mix {
  const geometry = { nodes, sets: random.pick([1, 1, 2, 3]), ways: random.pick([1, 1, 2, 2, 4]) };
  const capacity = capacityOf(geometry);
  return {
    geometry,
    blocks: random.pick([Math.min(2, capacity), 1 + random.below(capacity), capacity]),
    writeShare: random.pick([0.1, 0.3, 0.6]),
    fetchShare: random.pick([0, 0.05, 0.4]),
    stickiness: random.pick([0.2, 0.6, 0.8]),
    longestPauseNs: random.pick([100, 5000, 50_000]),
  };
}

/** Readers sweep over a little more than they can hold, and so ask for what they have just dropped. */
function sweepingMix(random: Random, nodes = 4): Mix {
  const geometry = { nodes, sets: 1, ways: 3 };
  const writeShare = random.pick([0.01, 0.03, 0.1]);
  return { geometry, blocks: 5, writeShare, fetchShare: 0.5, stickiness: 0, longestPauseNs: 100 };
}

/** A small machine and a racy program for it, both decided by the seed. */
export function scenarioFor(
  seed: number,
  protocol: Protocol,
  faults: readonly Fault[],
  nodes?: number,
  feature?: string,
): ScriptedScenario {
  const random = new Random(seed, 'scenario');
  const mix = random.pick([anyMix, anyMix, anyMix, sweepingMix])(random, nodes);
  const { geometry, blocks, writeShare, fetchShare, stickiness, longestPauseNs } = mix;
  const testShare = protocol.offersTestAndSet ? random.pick([0, 0.3, 0.8]) : 0;
  const length = Math.ceil(INSTRUCTIONS / geometry.nodes);
  let values = 0;

  const script = () => {
    let block = 0;
    return Array.from({ length }, (_, position): Instruction => {
      if (random.fraction() > stickiness) block = random.below(blocks);
      const writing = random.fraction() < writeShare;
      const pauseNs = random.fraction() < 0.3 ? random.below(longestPauseNs) : 0;
      const count = Math.min(2 + random.below(3), blocks - block, protocol.fetchAheadBlocks);
      if (count > 1 && random.fraction() < fetchShare) {
        return { kind: 'fetch-ahead', pauseNs, block, count, need: writing ? 'write' : 'read' };
      }
      const word = random.below(WORDS_USED);
      if (writing && testShare > 0 && random.fraction() < testShare) {
        // All nodes go for the same flag at about the same time.
        const flag = WORDS_USED + Math.floor((FLAG_WORDS * position) / length);
        const tested = random.pick([word, flag]);
        return { kind: 'test-and-set', pauseNs, block, word: tested, value: ++values };
      }
      return writing
        ? { kind: 'write', pauseNs, block, word, value: ++values }
        : { kind: 'read', pauseNs, block, word };
    });
  };

  const blockBytes = random.pick([32, 32, 64, 64, 128, 256]);
  const scenario = {
    seed,
    faults,
    geometry: storageOf(protocol, geometry, { blocks, blockBytes }).geometry,
    blockBytes,
    buffers: random.pick([2, 3, 256, 256]),
    longestDelayNs: random.pick([0, 10_000, 50_000, 50_000]),
    scripts: Array.from({ length: geometry.nodes }, script),
  };
  // Each of the protocol's extensions is used on a third of the seeds, or on all if it is asked for.
  const features = (protocol.features ?? []).filter(
    (name) => random.below(3) === 0 || name === feature,
  );
  const shape = { blocks, ways: scenario.geometry.ways };
  const scripts = scenario.scripts.map((plain) => withHints(plain, features, shape, random));
  return { ...scenario, scripts };
}
