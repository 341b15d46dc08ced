import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { floe, folder, passing, readJson, ROOT } from './floe.ts';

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

test('a dataflow result repeats and is drawn, and assembly of version 1 runs', async () => {
  const cwd = folder();
  cpSync(stored('dataflow-1'), cwd, { recursive: true });
  const { config, output } = readJson(cwd, 'result.json');
  expect(await passing('--config result.json', { cwd })).toMatchObject({ config, output });
  expect((await floe('report .', { cwd })).status).toBe(0);
  expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toContain('"firings":[');
  expect((await passing('square.dfa --engine sim -- 6', { cwd })).output).toBe(37);
});
