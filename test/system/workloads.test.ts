import { expect, test } from 'vitest';
import { expectOneAnswerUnderPressure } from '../both-engines.ts';
import { passing } from '../floe.ts';
import { SMALL } from '../small-sizes.ts';

test.each(['lu', 'ocean', 'barnes', 'water', 'counter'])(
  '%s gives one answer on both engines while its blocks are being relocated',
  expectOneAnswerUnderPressure,
);

// The last test runs the other three on one node.
test.each([
  ...['fft', 'lu', 'radix', 'counter'].map((name) => [name, '--nodes 1']),
  ...Object.keys(SMALL).map((name) => [name, '--nodes 7 --block-size 4KiB']),
])('%s passes with %s', async (name, machine) => {
  const { totals } = await passing(name, machine, '--engine sim --seed 1 --', SMALL[name]);
  expect(totals.writes).toBeGreaterThan(0);
});

test.each(['ocean --size 4', 'barnes --bodies 3', 'water --molecules 2'])(
  '%s gives the same answer on one node as on more nodes than it has work for',
  async (words) => {
    const [name, ...size] = words.split(' ');
    const alone = await passing(name, '--nodes 1 --engine sim --seed 1 --', size);
    const crowded = await passing(name, '--nodes 9 --engine sim --seed 2 --', size);
    expect(crowded.output).toEqual(alone.output);
  },
);
