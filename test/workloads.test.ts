import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectOneAnswerUnderPressure } from './both-engines.ts';
import { passing, ROOT } from './floe.ts';
import { SMALL } from './small-sizes.ts';

test.each(['fft', 'radix'])(
  '%s gives one answer on both engines while its blocks are being relocated',
  expectOneAnswerUnderPressure,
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
