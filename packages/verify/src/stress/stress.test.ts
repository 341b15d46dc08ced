import { protocolNamed, protocols } from '@floe/coherence';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findInconsistency } from './history.ts';
import { shrink } from './shrink.ts';
import { stress } from './stress.ts';

test.each(protocols)('$name passes a few seeds', async (protocol) => {
  expect((await stress({ protocol, firstSeed: 0, seeds: 20 })).failures).toEqual([]);
});

describe('coma-f', () => {
  const protocol = protocolNamed('coma-f');

  test('passes, and every cell that its tables allow is reached', async () => {
    expect(await stress({ protocol, firstSeed: 0, seeds: 500 })).toMatchObject({
      failures: [],
      unreached: [],
    });
  });

  test.each(protocol.mutants)('with $name fails, and the failure replays', async ({ name }) => {
    const mutant = protocolNamed(protocol.name, name);
    const [failure] = (await stress({ protocol: mutant, firstSeed: 0, seeds: 100 })).failures;
    expect(
      (await stress({ protocol: mutant, firstSeed: failure.seed, seeds: 1 })).failures,
    ).toEqual([failure]);
  });
});

describe('the history checker', () => {
  const read = (location, saw) => ({ location, saw });
  const write = (location, saw, wrote) => ({ location, saw, wrote });

  test.each([
    [
      'store buffering',
      [
        [write('x', 0, 1), read('y', 0)],
        [write('y', 0, 2), read('x', 0)],
      ],
      /must come before/,
    ],
    ['a lost update', [[write('x', 0, 1)], [write('x', 0, 2)]], /a write is lost/],
    ['a value from nowhere', [[write('x', 0, 1), read('y', 1)]], /nobody wrote that there/],
  ])('rejects %s', (_name, history, message) => {
    expect(findInconsistency(history)).toMatch(message);
  });

  test('agrees with trying every interleaving', () => {
    const explicable = (rest, memory) =>
      rest.every((program) => program.length === 0) ||
      rest.some(
        ([first, ...later], node) =>
          first?.saw === (memory[first?.location] ?? 0) &&
          explicable(rest.with(node, later), {
            ...memory,
            [first.location]: first.wrote ?? first.saw,
          }),
      );
    // Each operation sees the latest value or, now and then, the one before it.
    const step = fc.tuple(fc.nat(2), fc.constantFrom('x', 'y'), fc.boolean(), fc.nat(2));
    const verdicts = new Set();
    const property = fc.property(fc.array(step, { minLength: 6, maxLength: 10 }), (steps) => {
      const history = [[], [], []];
      const values = { x: [0, 0], y: [0, 0] };
      for (const [index, [node, location, writes, luck]] of steps.entries()) {
        const saw = values[location].at(luck === 0 && !writes ? -2 : -1);
        history[node].push({ location, saw, wrote: writes ? index + 1 : undefined });
        if (writes) values[location].push(index + 1);
      }
      verdicts.add(explicable(history, {}));
      expect(findInconsistency(history) === undefined).toBe(explicable(history, {}));
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
    expect(verdicts.size).toBe(2);
  });
});

test('shrinking keeps only what the failure needs', () => {
  const lists = [
    [1, 2, 3, 4, 5],
    [6, 7],
    [8, 9, 10],
  ];
  expect(shrink(lists, ([first, , last]) => first.includes(2) && last.includes(9))).toEqual([
    [2],
    [],
    [9],
  ]);
});
