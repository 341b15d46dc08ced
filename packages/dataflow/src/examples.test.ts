import { expect, test } from 'vitest';
import { exampleSource } from '../test/assembly.ts';
import { run } from '../test/pool.ts';
import { interpret } from '../test/reference.ts';

test.each([
  ['sum', [20], (20 * 21 * 41) / 6],
  ['fib', [10], 55],
  // (1 3; 2 4) × (1 2; 3 4) = (10 14; 14 20).
  ['matmul', [2], 58],
  // The central Delannoy number D(5, 5).
  ['wavefront', [6], 1683],
  // The top row holds 400. Below it, two points go from 25 to 34.375, and two from 0 to 6.25.
  ['mesh', [4, 2], (400 + 2 * 34.375 + 2 * 6.25) / 16],
])('%s.id of %j', async (name, args, output) => {
  const source = exampleSource(name);
  expect((await interpret(source, { args, bound: 1 })).output).toBe(output);
  for (const machine of [{ bound: 1 }, { threads: 'registers' }, { match: 'hash', bound: null }])
    expect(run(source, { args, nodes: 4, shuffle: true, ...machine })).toMatchObject({
      output,
      stranded: [],
      liveContexts: 0,
    });
});
