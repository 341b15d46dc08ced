import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { floe, floeJson, passing, program, readJson, refusal, ROOT } from '../floe.ts';
import { useBrowser } from './browser.ts';

const open = useBrowser();
const ONCE = '--protocol write-once';
const SIM = '--engine sim --seed 1';
const CELLS = [program('cells.ts')];
const PLAIN = [program('single-assignment.ts')];

async function failure(...words) {
  const { status, result } = await floeJson('run', ...words);
  return { status, ...result.error };
}

test.each(['write-once', 'coma-f'])('cells work under %s', async (name) => {
  const { output } = await passing(CELLS, SIM, `--protocol ${name} --nodes 2`);
  expect(output).toEqual([150, (149 * 150) / 4, true]);
});

test.each([`${ONCE} --am-size 16`, `${SIM} --block-size 32 --ways 1 --pressure 70%`])(
  'with %s, a read that nothing will fill is a deadlock, which names the cell and the reader',
  async (machine) => {
    const { message, ...end } = await failure(CELLS, machine, '-- --mode unwritten');
    expect(end).toEqual({ status: 3, kind: 'deadlock' });
    const [, reader] = /(n[02]) waits for cell data\.cells\[201]\./.exec(message);
    expect(message).toContain(`waits for lock "lock", held by ${reader}.`);
    expect(message).toContain('n1 waits for cell data.cells[5] or 2 others.');
    expect(message).toContain('n3 waits at barrier 1.');
  },
);

test('on coherent memory too, a second write names the cell and both writers', async () => {
  expect(await failure(CELLS, SIM, '--nodes 3 -- --mode twice')).toEqual({
    status: 1,
    kind: 'program',
    message: expect.stringMatching(/data\.cells\[201] was written twice, by n[12] and by n[12]/),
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

test.each(['write-once', 'coma-f'])(
  'under cluster, clocks merge through the cells of %s',
  async (name) => {
    const { time } = await passing(
      `wavefront --protocol ${name} --nodes 2 -- --size 2 --work 1400000`,
    );
    // Each node works on two cells, of 10 ms each, but the longest chain has three.
    expect(time.modelledNs / 1e7).toBeCloseTo(3, 0);
  },
);

test('what cannot run on this memory is refused, with the cause', async () => {
  expect(await refusal('run fft', ONCE)).toContain('fft: it needs mutable memory');
  expect(await refusal('litmus', [join(ROOT, 'litmus')], ONCE)).toContain('need mutable memory');
});

test('the example adds its squares, and its summary and report count cells', async () => {
  const example = [join(ROOT, 'examples/running-total.ts')];
  const { stdout, cwd } = await floe('run', example, ONCE, SIM, '--watch squares[1] --out run');
  expect(stdout).toMatch(/in 100 cells[^]*328350[^]*100 cells written/);
  const { watched } = readJson(cwd, 'run/result.json');
  expect(watched[0].messages.map(({ kind }) => kind).sort()).toEqual(['Read', 'Reply', 'Write']);
  const page = await open(pathToFileURL(join(cwd, 'run/report.html')).href);
  expect(await page.innerText('main')).toMatch(/What write-once counted[^]*cells written\s+100\s/);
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

test('Jacobi gives one answer on both memories, and only one invalidates', async () => {
  const run = (protocol) => passing('jacobi', SIM, protocol, '-- --size 8 --steps 3');
  const [once, coherent] = [await run(ONCE), await run('--protocol coma-f')];
  expect(once.output).toBe(coherent.output);
  expect(once.totals.invalidations).toBe(0);
  expect(coherent.totals.invalidations).toBeGreaterThan(0);
});
