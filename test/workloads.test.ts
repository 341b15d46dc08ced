import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { passing, ROOT } from './floe.ts';

const SMALL = {
  fft: '--points 2048',
  lu: '--size 50 --tile 8',
  radix: '--keys 3001 --radix 16',
  ocean: '--size 21 --steps 1',
  barnes: '--bodies 40 --steps 2',
  water: '--molecules 30 --steps 2',
  counter: '--increments 20',
};

describe.each(Object.entries(SMALL))('%s', (name, size) => {
  test('gives one answer on both engines while its blocks are being relocated', async () => {
    const machine = `${name} --nodes 3 --block-size 64 --pressure 80% --buffers 3 --seed 1`;
    const real = await passing(machine, '--engine cluster --', size);
    const simulated = await passing(machine, '--engine sim --', size);
    expect(real.output).toEqual(simulated.output);
    expect(simulated.totals.relocations).toBeGreaterThan(0);
    expect(real.memory.pressure).toBeGreaterThan(0.7);
    expect(real.memory.pressure).toBeLessThanOrEqual(0.8);
  });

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

test('each node and switch is a process, and data crosses every switch', async () => {
  const { nodes, routers, totals } = await passing('fft --nodes 8 --', SMALL.fft);
  expect(routers.map(({ name }) => name)).toEqual(['r0.0', 'r0.1', 'r0.2', 'r0.3', 'r1.0', 'r1.1']);
  expect(new Set([...nodes, ...routers].map(({ pid }) => pid)).size).toBe(14);
  for (const { packets } of routers) expect(packets).toBeGreaterThan(0);
  expect(totals.discards).toBe(0);
});

test('one process can host several switches', async () => {
  const { routers } = await passing('counter --nodes 5 --router-processes 2 -- --increments 3');
  expect(new Set(routers.map(({ pid }) => pid)).size).toBe(2);
});

test('the example sums its squares', async () => {
  const example = [join(ROOT, 'examples/sum-of-squares.ts')];
  expect((await passing(example, '--engine sim -- --cells 1000')).output).toBe(332_833_500);
});
