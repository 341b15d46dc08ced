import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { protocols } from '../../packages/coherence/src/index.ts';
import { floe, floeJson, folder, passing, program, refusal, ROOT } from '../floe.ts';

const ONCE = '--protocol write-once';
const SIM = '--engine sim --seed 1';
const CELLS = [program('cells.ts')];
const PLAIN = [program('single-assignment.ts')];

async function failure(...words) {
  const { status, result } = await floeJson('run', ...words);
  return { status, ...result.error };
}

test.each(protocols)('cells work under $name', async ({ name }) => {
  const { output } = await passing(CELLS, SIM, `--protocol ${name} --nodes 2`);
  expect(output).toEqual([150, (149 * 150) / 4, true]);
});

describe.each([
  `${ONCE} --engine cluster --am-size 16`,
  `--protocol coma-f ${SIM} --block-size 32 --ways 1 --pressure 70%`,
])('with %s', (machine) => {
  test('a read that nothing will fill is a deadlock, which names the cell and the reader', async () => {
    const { message, ...end } = await failure(CELLS, machine, '-- --mode unwritten');
    expect(end).toEqual({ status: 3, kind: 'deadlock' });
    expect(message).toContain('n0 waits for cell data.cells[201].');
    expect(message).toContain('n1 waits for cell data.cells[5] or 2 others.');
    expect(message).toContain('n2 waits for lock "lock", held by n0.');
    expect(message).toContain('n3 waits at barrier 2.');
  });

  test('a second write names the cell and both writers', async () => {
    expect(await failure(CELLS, machine, '--nodes 3 -- --mode twice')).toEqual({
      status: 1,
      kind: 'program',
      message: expect.stringMatching(/data\.cells\[201] was written twice, by n[12] and by n[12]/),
    });
  });
});

test('plain arrays, locks and barriers work, and a barrier can set off a fault', async () => {
  const fault = '--fault drop:rate=0.2,barrier=2';
  const { output, faults } = await passing(PLAIN, ONCE, SIM, fault, '--nodes 7');
  expect(output).toEqual({ values: [-2, Math.fround(0.1), 6, 255], exclusive: true });
  expect(faults[0].count).toBeGreaterThan(0);
  expect(faults[0].beganMs).toBeGreaterThan(0);
  expect(await failure(PLAIN, ONCE, SIM, '--nodes 1 -- --atomic true')).toMatchObject({
    status: 1,
    message: expect.stringMatching(/add\(\) .* "words", and write-once memory has no atomic/),
  });
});

test('under cluster, clocks merge through cells and locks', async () => {
  const modelledNs = async (...words) => (await passing(...words)).time.modelledNs;
  for (const words of [
    [PLAIN, ONCE, '--nodes 3'],
    ['wavefront', ONCE, '--nodes 3 -- --size 3 --work 1000000'],
    ['wavefront', '--nodes 3 -- --size 3 --work 1000000'],
  ]) {
    const [what, ...rest] = words;
    const ratio = (await modelledNs(...words)) / (await modelledNs(what, SIM, ...rest));
    expect(Math.abs(ratio - 1), words.join(' ')).toBeLessThan(0.1);
  }
});

test('what cannot run on this memory is refused, with the cause', async () => {
  const declaring = (memory) =>
    `export default { memory: '${memory}', layout: (heap) => heap.u8(2 ** 21 + 1), run() {} };`;
  const cwd = folder({ 'once.js': declaring('write-once'), 'odd.js': declaring('fixed') });
  for (const [cause, ...words] of [
    ['it needs write-once memory', 'run once.js'],
    [`"memory" must be 'mutable' or 'write-once', not 'fixed'`, 'run odd.js'],
    ['a limit of 2,097,152 cells', 'run once.js', ONCE],
    ['fib: it needs mutable memory', 'run fib', ONCE],
    ['a C program needs mutable memory', 'run', [join(ROOT, 'examples/jacobi.c')], ONCE],
    ['litmus tests need mutable memory', 'litmus', [join(ROOT, 'litmus')], ONCE],
    ['--block-size means nothing for write-once', 'run wavefront --block-size 64', ONCE],
    ['at least one cell', 'run wavefront --am-size 8', ONCE],
  ])
    expect(await refusal(...words, { cwd })).toContain(cause);
});

test('the example adds its squares, and its summary and report count cells', async () => {
  const example = [join(ROOT, 'examples/running-total.ts')];
  const { stdout, cwd } = await floe('run', example, ONCE, SIM, '--watch squares[1] --out run');
  expect(stdout).toMatch(/in 100 cells[^]*328350[^]*100 cells written/);
  const { watched } = JSON.parse(readFileSync(join(cwd, 'run/result.json'), 'utf8'));
  expect(watched[0].messages.map(({ kind }) => kind).sort()).toEqual(['Read', 'Reply', 'Write']);
  expect(readFileSync(join(cwd, 'run/report.html'), 'utf8')).toContain('reads sent to a home');
});

test('two cells that compete for one line are sound in every state', async () => {
  const { result } = await floeJson('check', ONCE, '--nodes 2 --blocks 2');
  expect(result).toMatchObject({ verdict: 'pass', exhaustive: true });
});

test("stress passes under faults and reaches every cell, and fails the memo's tables", async () => {
  const stress = async (words) => (await floeJson('stress', ONCE, '--seed 0', words)).result;
  const sound = await stress('--seeds 30 --fault chaos');
  expect(sound).toMatchObject({ verdict: 'pass', unreached: [] });
  expect(sound.faults.find(({ kind }) => kind === 'duplicate').count).toBeGreaterThan(0);
  expect((await stress('--seeds 1 --mutant as-printed')).verdict).toBe('fail');
});

test("both workloads give one answer on both memories, in the manual's figures", async () => {
  const manual = readFileSync(join(ROOT, 'docs/protocols/write-once.md'), 'utf8');
  for (const [workload, size] of [
    ['wavefront', '--size 32'],
    ['jacobi', '--size 16 --steps 8'],
  ]) {
    const runs = [];
    for (const machine of [ONCE, '--protocol coma-f', '--block-size 32'])
      runs.push(await passing(workload, machine, SIM, '--', size));
    const figures = runs.map(
      ({ time, totals }) => `${(time.modelledNs / 1e6).toFixed(2)} (${totals.messages})`,
    );
    expect(new Set(runs.map(({ output }) => output)).size).toBe(1);
    expect(manual).toContain(`| \`${workload} ${size}\` | ${figures.join(' | ')} |`);
  }
});
