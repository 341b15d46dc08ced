import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { floe, floeJson, folder, passing, program, refusal, ROOT } from '../floe.ts';
import { useBrowser } from './browser.ts';

const open = useBrowser();
const SIM = '--engine sim --seed 1';
const TASKS = [program('tasks.ts')];
const executionsOf = ({ nodes }) => nodes.map(({ tasks }) => tasks.executions);

test.each([
  '--nodes 1',
  '--nodes 4 --scheduling random',
  '--nodes 8 --router-processes 1 --fault drop:rate=0.05',
])('fib(15) is 610, in 2,959 executions, with %s', async (machine) => {
  expect(await passing('fib', machine)).toMatchObject({ output: 610, tasks: { executions: 2959 } });
});

test('an uneven tree spreads, and so ends sooner', async () => {
  const run = (policy) => passing('queens', SIM, '--scheduling', policy);
  const [alone, spread] = [await run('none'), await run('sdaarc')];
  expect([alone.output, spread.output]).toEqual([352, 352]);
  expect(executionsOf(alone)).toEqual([spread.tasks.executions, 0, 0, 0]);
  expect(alone.nodes[1].tasks.idleNs).toBe(alone.time.modelledNs);
  expect(executionsOf(spread)).not.toContain(0);
  const speedUp = alone.time.modelledNs / spread.time.modelledNs;
  expect(speedUp).toBeGreaterThan(3);
  expect(speedUp).toBeLessThan(4.5);
});

test('tasks go to their data, and so miss less than under random', async () => {
  const run = (flags) => passing('matmul', SIM, flags, '--block-size 512 -- --size 64 --tile 8');
  const missesOf = ({ totals }) => totals.readMisses + totals.writeMisses;
  const [random, sdaarc] = [await run('--scheduling random'), await run('--scheduling sdaarc')];
  expect(missesOf(sdaarc)).toBeLessThan(0.7 * missesOf(random));
});

test('a multiply is right while its data is relocated and its frames spill', async () => {
  const { totals, tasks } = await passing(
    'matmul --protocol vsr --pressure 85% --block-size 128 --fault duplicate:rate=0.05',
    SIM,
    '-- --size 16 --tile 4',
  );
  expect(totals.evictions).toBeGreaterThan(0);
  expect(tasks.spills).toBeGreaterThan(0);
});

test('a run with a tint outlasts its result, and a simulation of it repeats exactly', async () => {
  const out = folder();
  const first = await passing(TASKS, SIM, '--shed-above 2 --protocol ddm', ['--out', out]);
  expect(first).toMatchObject({ output: 'early', tasks: { executions: 1 + 24 * 9 } });
  expect(first.tints.find(({ name }) => name === 'counts').misses).toBeGreaterThan(0);
  const again = await passing(['--config', join(out, 'result.json')]);
  expect([again.traceHash, again.tasks]).toEqual([first.traceHash, first.tasks]);
});

test('the example integrates, and its summary and report count the tasks', async () => {
  const example = [join(ROOT, 'examples/quadrature.ts')];
  const { stdout, cwd } = await floe('run', example, SIM, '--out run -- --tolerance 1e-7');
  const [, executions] = /output +0\.6666[^]*tasks +(\d+) executions on 4 nodes/.exec(stdout);
  const page = await open(pathToFileURL(join(cwd, 'run/report.html')).href);
  expect(await page.innerText('main')).toMatch(
    new RegExp(`Tasks, scheduled by sdaarc[^]*Threads run\\s+${executions}\\s`),
  );
});

describe('a mistake is named', () => {
  test.each([
    ['unknown', 'program', /no thread 'nobody'.*\n.*tasks\.ts:5:/],
    ['twice', 'program', /slot 0 of "pair" \(frame \d+\) was written twice/],
    ['throwing', 'program', /threw on n0: out of luck\n.*tasks\.ts:12:/],
    ['noResult', 'deadlock', /At n0, "pair" \(frame \d+\) lacks slot 1\.\n.*result has not come/],
    ['leftover', 'deadlock', /At n0, "pair" \(frame \d+\) lacks slot 0\./],
    ['blocked', 'deadlock', /n0 waits for cell late\[0][^]*holds up 1 ready frame;/],
    ['flood', 'out-of-memory', /n0 has no room for another task/],
  ])('%s', async (name, kind, message) => {
    const { result } = await floeJson('run', TASKS, SIM, '--nodes 1 --am-size 64K -- --case', name);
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

test.each(['lost-operand', 'lost-frame'])('floe check finds %s', async (mutant) => {
  const { result } = await floeJson('check', '--feature tasks --mutant', mutant);
  expect(result.verdict).toBe('fail');
});
