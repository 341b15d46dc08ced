import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { floe, floeJson, folder, passing, program, refusal, ROOT } from '../floe.ts';

const SIM = '--engine sim --seed 1';
const TASKS = [program('tasks.ts')];
const executionsOf = ({ nodes }) => nodes.map(({ tasks }) => tasks.executions);

test.each([
  '--nodes 1',
  '--nodes 2 --scheduling none',
  '--nodes 4 --scheduling random',
  '--nodes 8 --router-processes 1 --fault drop:rate=0.05',
])('fib(15) is 610, in 2,959 executions, with %s', async (machine) => {
  expect(await passing('fib', machine)).toMatchObject({ output: 610, tasks: { executions: 2959 } });
});

test.each(['sim', 'cluster'])(
  'an uneven tree spreads, and so ends sooner, under %s',
  async (engine) => {
    const run = (policy) => passing(`queens --seed 1 --engine ${engine} --scheduling ${policy}`);
    const [alone, spread] = [await run('none'), await run('sdaarc')];
    expect([alone.output, spread.output]).toEqual([352, 352]);
    expect(executionsOf(alone)).toEqual([spread.tasks.executions, 0, 0, 0]);
    expect(alone.nodes[1].tasks.idleNs).toBe(alone.time.modelledNs);
    expect(executionsOf(spread)).not.toContain(0);
    // The host decides who runs what under cluster, so only the bound from causality is certain there.
    expect(spread.time.modelledNs).toBeGreaterThan(alone.time.modelledNs / 4.5);
    if (engine === 'sim') expect(spread.time.modelledNs).toBeLessThan(alone.time.modelledNs / 3);
  },
);

test('tasks go to their data, and so miss less than under random', async () => {
  const run = (flags) => passing('matmul', SIM, flags, '--block-size 512 -- --size 64 --tile 8');
  const missesOf = ({ totals }) => totals.readMisses + totals.writeMisses;
  const random = await run('--scheduling random');
  for (const protocol of ['coma-f', 'vsr'])
    expect(missesOf(await run(`--protocol ${protocol}`))).toBeLessThan(0.7 * missesOf(random));
});

test('a multiply is right while its data is relocated and its frames spill', async () => {
  const { totals, tasks } = await passing(
    'matmul --pressure 85% --block-size 256 --fault duplicate:rate=0.05 -- --size 32 --tile 4',
  );
  expect(totals.evictions).toBeGreaterThan(0);
  expect(tasks.spills).toBeGreaterThan(0);
});

test('a run outlasts its result, and a simulation of it repeats exactly', async () => {
  const out = folder();
  const first = await passing(TASKS, SIM, '--shed-above 2 --protocol ddm', ['--out', out]);
  expect(first).toMatchObject({ output: 'early', tasks: { executions: 1 + 24 * 9 } });
  const again = await passing(['--config', join(out, 'result.json')]);
  expect([again.traceHash, again.tasks]).toEqual([first.traceHash, first.tasks]);
});

test('the example integrates, and its summary counts the tasks', async () => {
  const example = [join(ROOT, 'examples/quadrature.ts')];
  const { stdout } = await floe('run', example, SIM, '-- --tolerance 1e-7');
  expect(stdout).toMatch(/output +0\.6666[^]*tasks +\d+ executions on 4 nodes/);
});

describe('a mistake is named', () => {
  test.each([
    ['unknown', 'program', /no thread 'nobody'.*\n.*tasks\.ts:5:/],
    ['badSlot', 'program', /undefined is not a continuation.*\n.*tasks\.ts:6:/],
    ['twice', 'program', /slot 0 of "pair" \(frame \d+\) was written twice/],
    ['twoResults', 'program', /the program's result was written twice/],
    ['throwing', 'program', /threw on n0: out of luck\n.*tasks\.ts:14:/],
    ['closure', 'program', /a function cannot travel/],
    ['noResult', 'deadlock', /At n0, "pair" \(frame \d+\) lacks slot 1\.\n.*result has not come/],
    ['leftover', 'deadlock', /At n0, "pair" \(frame \d+\) lacks slot 0\./],
    ['flood', 'out-of-memory', /n0 has no room for another task/],
  ])('%s', async (name, kind, message) => {
    const { result } = await floeJson('run', TASKS, SIM, '--nodes 2 --am-size 64K -- --case', name);
    expect(result.error).toEqual({ kind, message: expect.stringMatching(message) });
  });

  test('a holder that is killed', async () => {
    const machine = '--nodes 2 --fault node-crash:node=n0,at=50ms';
    const { result } = await floeJson('run', TASKS, machine, '-- --case endless');
    expect(result.error).toMatchObject({
      kind: 'node-lost',
      message: expect.stringMatching(/^n0/),
    });
  });

  test('an option for the wrong kind of program', async () => {
    expect(await refusal('run counter --scheduling none')).toContain('only for a program of tasks');
  });
});

test('floe check explores migration on three nodes, and floe stress reaches every cell', async () => {
  const { result } = await floeJson('check', '--feature tasks');
  expect(result).toMatchObject({ verdict: 'pass', exhaustive: true });
  const stressed = await floeJson('stress', '--feature tasks --seed 1 --seeds 40 --fault chaos');
  expect(stressed.result).toMatchObject({ verdict: 'pass', unreached: [] });
});

test.each(['lost-operand', 'lost-frame', 'untold-creator'])(
  'floe check finds %s',
  async (mutant) => {
    const { result } = await floeJson('check', '--feature tasks --mutant', mutant);
    expect(result.verdict).toBe('fail');
  },
);
