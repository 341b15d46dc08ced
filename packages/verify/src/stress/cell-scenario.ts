import { CELL_BYTES, MOST_CELLS } from '@floe/coherence';
import { Random } from '@floe/processor';
import type { CellInstruction, Scenario } from '@floe/sim';
import type { Conditions } from './exercise.ts';

const STEPS = 300;
/** Steps keep to the cells round the newest, so that they meet there. */
const REACH = 4;
const SHARE_WITH_SECOND_WRITE = 0.2;

export type CellStep = CellInstruction & { node: number };

/**
 * A small machine and a program for it, both decided by the seed. The steps are in an order in which
 * they could run one at a time, so the program cannot deadlock.
 */
export function cellScenarioFor(seed: number, conditions: Conditions) {
  const random = new Random(seed, 'scenario');
  const nodes = conditions.nodes ?? random.pick([2, 2, 3, 3, 4, 4, 5, 8]);
  const longestPauseNs = random.pick([100, 5000, 50_000]);
  let written = 0;
  let locks = 0;
  const old = () => Math.max(0, written - 1 - random.below(random.pick([REACH, written])));
  const coming = () => written + random.below(REACH);

  const write = () => ({ kind: 'write', cell: written++, value: 1 + random.below(1e6) }) as const;
  const read = () => {
    const cell = old();
    const count = random.pick([1, 1 + random.below(Math.min(REACH, written - cell))]);
    return { kind: 'read', cell, count } as const;
  };
  const others = [
    () =>
      ({
        kind: 'prefetch',
        cell: random.pick([old, coming])(),
        count: 1 + random.below(3),
      }) as const,
    () => ({ kind: 'any' as const, cells: [coming(), old(), coming()] }),
    () => ({ kind: 'lock', location: 0, cell: MOST_CELLS + locks++ }) as const,
  ];
  const steps = Array.from({ length: STEPS }, (): CellStep => {
    const make = written === 0 ? write : random.pick([write, write, read, read, ...others]);
    const pauseNs = random.fraction() < 0.3 ? random.below(longestPauseNs) : 0;
    return { ...make(), pauseNs, node: random.below(nodes) };
  });
  if (random.fraction() < SHARE_WITH_SECOND_WRITE) {
    // With an equal value, and beside the first, so that either may win.
    const first = random.pick(steps.filter(({ kind }) => kind === 'write'));
    steps.splice(steps.indexOf(first), 0, { ...first, node: random.below(nodes) });
  }

  const scenario: Scenario = {
    seed,
    faults: conditions.faults,
    geometry: { nodes, sets: 1, ways: random.pick([1, 2, 4, 64]) },
    blockBytes: CELL_BYTES,
    buffers: random.pick([2, 3, 256, 256]),
    longestDelayNs: random.pick([0, 10_000, 50_000, 50_000]),
  };
  return { scenario, steps };
}
