import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { floeJson, folder, isRunning, program, readJson, startFloe, until } from './floe.ts';

/** Starts a run that never ends, and reads its processes' ids from their logs. */
async function spinning(options = {}) {
  const run = startFloe(
    'run',
    [program('trouble.ts')],
    '--nodes 2 --out out -- --kind forever',
    options,
  );
  await until(() => run.stdout === 'spinning\nspinning\n');
  const logs = join(run.cwd, 'out/logs');
  const firstLines = readdirSync(logs).map((name) =>
    JSON.parse(readFileSync(join(logs, name), 'utf8').split('\n')[0]),
  );
  const pids = Object.fromEntries(firstLines.map(({ name, pid }) => [name, pid]));
  expect(Object.keys(pids).sort()).toEqual(['launcher', 'n0', 'n1', 'r0.0']);
  return { run, pids, survivors: () => Object.values(pids).filter(isRunning) };
}

test('no process outlives a launcher that is killed outright', async () => {
  const { run, survivors } = await spinning();
  expect(survivors()).toHaveLength(4);
  run.child.kill('SIGKILL');
  await until(() => survivors().length === 0);
});

test('Ctrl-C ends every process and still saves a result', async () => {
  const { run, survivors } = await spinning({ detached: true });
  process.kill(-run.child.pid, 'SIGINT');
  expect((await run.ended).status).toBe(130);
  expect(survivors()).toEqual([]);
  expect(readJson(run.cwd, 'out/result.json')).toMatchObject({
    verdict: 'aborted',
    error: { kind: 'interrupted' },
  });
});

test.each([
  ['n1', 'node-lost'],
  ['r0.0', 'unreachable'],
])('the loss of %s aborts the run and is named', async (name, kind) => {
  const { run, pids, survivors } = await spinning();
  process.kill(pids[name], 'SIGKILL');
  const { status, stderr } = await run.ended;
  expect(status).toBe(3);
  expect(stderr).toContain(`${name} was lost`);
  expect(readJson(run.cwd, 'out/result.json').error.kind).toBe(kind);
  expect(survivors()).toEqual([]);
});

test('two runs at once keep apart', async () => {
  const cwd = folder();
  const runs = await Promise.all(
    [3, 5].map((n) => floeJson(`run`, `counter --nodes 2 -- --increments ${n}`, { cwd })),
  );
  expect(runs.map(({ result }) => result.output)).toEqual([6, 10]);
  const saved = readdirSync(join(cwd, 'floe-runs')).map((name) =>
    readJson(cwd, 'floe-runs', name, 'result.json'),
  );
  expect(saved).toEqual(expect.arrayContaining(runs.map(({ result }) => result)));
});
