import { join } from 'node:path';
import { expect, test } from 'vitest';
import { passing, readJson, ROOT } from './floe.ts';

const stored = (name) => join(ROOT, 'test/stored', name);

test('a result of schema 1 opens as a configuration, whole', async () => {
  const { config, output } = readJson(stored('result-1.json'));
  expect(await passing(['--config', stored('result-1.json')])).toMatchObject({ config, output });
});

test('a plan of version 1 opens, whole', async () => {
  const { config } = await passing(
    'counter --engine sim',
    ['--faults', stored('plan-1.yaml')],
    '-- --increments 1',
  );
  expect(config.faults).toEqual([
    { kind: 'delay', byMs: 0.002, jitterMs: 0.001, link: 'n0-r0.0' },
    { kind: 'partition', nodes: ['n1'], barrier: 1, forMs: 1 },
  ]);
});

test('a compiled program of format 1 runs', async () => {
  const { stdout } = await passing([stored('program-1.wasm')], '--engine sim --nodes 2 -- 3 5');
  expect(stdout).toBe('1229 primes below 10000\n');
});
