import { describe, expect, test } from 'vitest';
import { expectOneAnswerUnderPressure } from '../both-engines.ts';
import { passing } from '../floe.ts';
import { SMALL } from '../small-sizes.ts';

test.each(['lu', 'ocean', 'barnes', 'water', 'counter'])(
  '%s gives one answer on both engines while its blocks are being relocated',
  expectOneAnswerUnderPressure,
);

describe.each(Object.entries(SMALL))('%s', (name, size) => {
  test.each(['--nodes 1', '--nodes 7 --block-size 4KiB'])('passes with %s', async (machine) => {
    expect(
      (await passing(name, machine, '--engine sim --seed 1 --', size)).totals.writes,
    ).toBeGreaterThan(0);
  });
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
