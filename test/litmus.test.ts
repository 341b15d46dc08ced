import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { floe, floeJson, folder, program, refusal, ROOT, startFloe, until } from './floe.ts';

const OWN = join(ROOT, 'litmus');
const MP = join(OWN, 'MP.litmus');
const runsOf = ({ observed }) => observed.reduce((sum, { count }) => sum + count, 0);

test('the classic tests see no forbidden state, and leave nothing behind', async () => {
  const env = { TMPDIR: folder() };
  const { status, result, cwd } = await floeJson('litmus', [OWN], '--seed 1 --runs 60', { env });
  expect({ status, ...result }).toMatchObject({ status: 0, verdict: 'pass', error: null });
  expect(Object.fromEntries(result.tests.map(({ name, allowed }) => [name, allowed]))).toEqual({
    ...{ SB: 3, MP: 3, LB: 3, '2+2W': 3, R: 3, S: 3 },
    ...{ WRC: 3, ISA2: 7, IRIW: 15, CoRR: 6, CoWR: 4, XCHG: 3 },
  });
  for (const each of result.tests) expect([each.forbidden, runsOf(each)]).toEqual([0, 60]);
  expect(result.tests.find(({ file }) => file === MP).observed.map(({ state }) => state)).toEqual([
    { '1:rax': 0, '1:rbx': 0 },
    { '1:rax': 0, '1:rbx': 42 },
    { '1:rax': 1, '1:rbx': 42 },
  ]);
  expect([...readdirSync(cwd), ...readdirSync(env.TMPDIR)]).toEqual([]);
});

test('they run on real processes too', async () => {
  const { status, result } = await floeJson('litmus', [OWN], '--engine cluster --runs 3');
  expect({ status, engine: result.config.engine }).toEqual({ status: 0, engine: 'cluster' });
  expect(result.tests.map(runsOf)).toEqual(Array(12).fill(3));
});

test('stale-sharer shows the flag without the data, and the replay shows the same', async () => {
  const first = await floe('litmus', [MP], '--mutant stale-sharer --seed 1 --runs 300');
  expect(first.status).toBe(1);
  expect(first.stdout).toMatch(/\*>1:rax=1; 1:rbx=0; {2}FORBIDDEN[^]*\nFAIL 1 litmus test/);
  const flags = /Replay: floe litmus .* (--runs .*)/.exec(first.stderr)[1];
  const { result } = await floeJson('litmus', [MP], flags);
  expect(result).toMatchObject({
    verdict: 'fail',
    error: { kind: 'verification' },
    tests: [{ forbidden: 1, forbiddenStates: [{ '1:rax': 1, '1:rbx': 0 }] }],
  });
  expect([...first.stdout.matchAll(/^(\d+) +[:*]>/gm)].map(([, count]) => Number(count))).toEqual(
    result.tests[0].observed.map(({ count }) => count),
  );
});

test('a file saved another way, deep in a folder, reads the same', async () => {
  const text = readFileSync(MP, 'utf8').toUpperCase().replaceAll(' ', '\t');
  const cwd = folder({
    'a/b/MP.LITMUS': Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'a/notes.txt': 'not a test',
  });
  const { result } = await floeJson('litmus', [MP], 'a --seed 1 --runs 60', { cwd });
  const [clean, saved] = result.tests.map(({ name, allowed, observed }) => ({
    name,
    allowed,
    states: observed.map(({ state }) => state),
  }));
  expect(saved).toEqual(clean);
});

test('Ctrl-C ends the run, and removes its logs', async () => {
  const env = { TMPDIR: folder() };
  const run = startFloe('litmus', [MP], '--runs 10000000 --json', { env });
  await until(() => readdirSync(env.TMPDIR).length > 0);
  run.child.kill('SIGINT');
  const { status, stdout } = await run.ended;
  expect([status, JSON.parse(stdout).error.kind]).toEqual([130, 'interrupted']);
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test("the runner's barrier waits for a late node, and lets a deadlock be reported", async () => {
  const meet = (flags) => floeJson('run', [program('rendezvous.ts')], `--engine sim ${flags}`);
  const [late, absent] = await Promise.all([meet('--nodes 3'), meet('--nodes 2 -- --absent')]);
  expect(late.result).toMatchObject({ output: 7, totals: { barriers: 3 } });
  expect(absent.result.error.kind).toBe('deadlock');
});

test.each([
  [[], /name a \.litmus file or a folder/],
  [['bad.litmus'], /bad\.litmus:4: unsupported instruction "INC \[x\]"/],
  [['empty'], /empty: there is no \.litmus file/],
  [[MP, '--nodes', '1'], /--nodes: .*MP\.litmus has 2 threads/],
])('refuses bad usage %#', async (words, message) => {
  const cwd = folder({ 'bad.litmus': 'X86 T\n{}\nP0;\nINC [x];\nexists x=1', 'empty/a.txt': '' });
  expect(await refusal('litmus', words, { cwd })).toMatch(message);
});
