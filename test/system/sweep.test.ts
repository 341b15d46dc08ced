import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  floe,
  floeJson,
  folder,
  isRunning,
  readJson,
  refusal,
  ROOT,
  startFloe,
  until,
} from '../floe.ts';

const PROGRAM = `export default {
  params: { say: 'fine', spin: false },
  layout() {},
  run(_shared, _cpu, { say, spin }) {
    if (say === 'throw') throw new Error('asked to, "loudly"');
    while (spin);
    return say;
  },
};`;

test('a sweep goes on past a failure, and no text in its table can become a formula', async () => {
  const cwd = folder({ 'say.js': PROGRAM });
  const { status, result, stderr } = await floeJson(
    'sweep',
    'say.js --engine sim --nodes 1 --seed 5 --out out -- --say throw,=1+1',
    { cwd },
  );
  expect(stderr).toMatch(/^Sweeping 2 runs into out\./);
  expect([status, ...result.runs.map(({ verdict }) => verdict)]).toEqual([1, 'fail', 'pass']);
  const [heading, failed, passed] = readFileSync(join(cwd, 'out/results.csv'), 'utf8').split('\n');
  expect(heading).toMatch(
    /^run,program,nodes,protocol,engine,seed,say,verdict,errorKind,error,.*modelledNs/,
  );
  expect(failed).toMatch(
    /^0001,say\.js,1,coma-f,sim,5,throw,fail,program,"the program threw on n0: asked to, ""loudly""/,
  );
  expect(passed).toMatch(/^0002,say\.js,1,coma-f,sim,5,'=1\+1,pass,,,.*,'=1\+1$/);
});

test('an interrupted sweep resumes where it stopped, and only with the same settings', async () => {
  const cwd = folder();
  const words = 'sweep counter --engine sim --nodes 2 --repeats 4 --jobs 1 --out out';
  const first = join(cwd, 'out/runs/0001/result.json');
  const sweep = startFloe(words, { cwd });
  await until(() => sweep.stderr.includes('1/4'));
  sweep.child.kill('SIGINT');
  expect(await sweep.ended).toMatchObject({
    status: 130,
    stderr: expect.stringContaining('Resume it: floe sweep'),
  });
  const { mtimeMs } = statSync(first);

  expect(await refusal(words, '--ways 4', { cwd })).toContain('holds a sweep of other settings');
  expect(await floe(words, { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('done already'),
  });
  expect(statSync(first).mtimeMs).toBe(mtimeMs);
  const seeds = readFileSync(join(cwd, 'out/results.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => +row.split(',')[5]);
  expect(seeds.map((seed) => seed - seeds[0])).toEqual([0, 1, 2, 3]);
});

test('a stored sweep of schema 1 resumes, with its own seed', async () => {
  const stored = readFileSync(join(ROOT, 'test/stored/sweep-1/sweep.json'), 'utf8');
  const cwd = folder({ 'out/sweep.json': stored });
  const words = 'sweep counter --engine sim --nodes 1,2 --out out -- --increments 1';
  expect((await floe(words, { cwd })).status).toBe(0);
  expect(readJson(cwd, 'out/runs/0002/result.json').config.seed).toBe(JSON.parse(stored).seed);
});

test('a sweep that is killed takes its run with it', async () => {
  const cwd = folder({ 'say.js': PROGRAM });
  const sweep = startFloe('sweep say.js --nodes 1 --out out -- --spin true', { cwd });
  const log = join(cwd, 'out/runs/0001/logs/n0.log');
  await until(() => existsSync(log) && readFileSync(log, 'utf8').includes('\n'));
  const { pid } = JSON.parse(readFileSync(log, 'utf8').split('\n')[0]);
  sweep.child.kill('SIGKILL');
  await until(() => !isRunning(pid));
  await until(() => existsSync(join(cwd, 'out/runs/0001/report.html')));
  expect(readJson(cwd, 'out/runs/0001/result.json').error.kind).toBe('interrupted');
});

test.each([
  ['lu --nodes 1,0', /--nodes: .*1 to 256/],
  ['lu --nodes 1,,2', /empty place/],
  ['lu -- --sise 8,16', /sise/],
  ['lux --nodes 1,2', /"lux" is not a built-in/],
  ['lu --nodes 1,2,3 --repeats 1000', /3,000 runs, and the limit is 2000/],
])('floe sweep %s is refused before any run', async (words, message) => {
  expect(await refusal('sweep', words)).toMatch(message);
});
