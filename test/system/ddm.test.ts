/** The Data Diffusion Machine's options. Its defaults are tested with every other protocol's. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { floe, floeJson, passing, refusal, ROOT } from '../floe.ts';
import { SMALL } from '../small-sizes.ts';

const TREE = '--protocol ddm --fanout 2';
const SIMULATED = `${TREE} --engine sim --seed 1`;

test('directory replacement is sound in every state of a small machine', async () => {
  const { result } = await floeJson('check', TREE, '--nodes 3 --directory-ways 1');
  expect(result).toMatchObject({ verdict: 'pass', exhaustive: true });
});

test('early acknowledgement passes the litmus tests while erases are delayed', async () => {
  const options = `${TREE} --acknowledge early --seed 0 --runs 50 --fault reorder:rate=0.2`;
  expect((await floeJson('litmus', [join(ROOT, 'litmus')], options)).result.verdict).toBe('pass');
});

test('verify waits for an erase that was acknowledged early', async () => {
  const slowLink = '--fault delay:by=5ms,link=n0-r0.0';
  const program = [join(ROOT, 'test/programs/last-word.ts')];
  await passing(program, SIMULATED, '--acknowledge early', slowLink);
});

test.each(['--acknowledge early', '--split 2'])(
  'small directories work with %s',
  async (option) => {
    const machine = `${option} --nodes 8 --block-size 128 --pressure 80% --directory-ways 12 --`;
    const { totals } = await passing('radix', SIMULATED, machine, SMALL.radix);
    expect(totals.directoryEvictions).toBeGreaterThan(0);
  },
);

test('a program may have more data than the memories hold', async () => {
  const { totals } = await passing('fft', SIMULATED, '--am-size 8KiB --', SMALL.fft);
  expect(totals.storeReads).toBeGreaterThan(0);
});

test('a lock made of messages needs strict, and early says so', async () => {
  const run = (option) => floe('run synchronise', SIMULATED, option, '-- --rounds 10');
  expect(await run('--acknowledge strict')).toMatchObject({ status: 0, stderr: '' });
  expect((await run('--acknowledge early')).stderr).toMatch(/may still read the old value/);
});

test.each(['run counter', 'stress', 'check'])(
  '%s refuses split buses with early',
  async (command) => {
    expect(await refusal(`${command} ${TREE} --split 2 --acknowledge early`)).toMatch(
      /--split needs --acknowledge strict/,
    );
  },
);
