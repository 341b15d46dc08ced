import { cpSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { example, floe, folder, program, readJson, refusal, ROOT } from '../floe.ts';
import { useBrowser } from './browser.ts';

const open = useBrowser();
const PHONE = { viewport: { width: 375, height: 700 }, colorScheme: 'dark' };

async function reportIn(out, options) {
  const page = await open(pathToFileURL(join(out, 'report.html')).href, options);
  await page.waitForFunction(() =>
    [...document.querySelectorAll('.chart')].every((chart) => chart.firstChild),
  );
  return {
    page,
    text: await page.innerText('main'),
    titles: await page.locator('h2').allInnerTexts(),
  };
}

async function reportOf(command, ...words) {
  const out = folder();
  await floe(command, ['--out', out], ...words);
  return out;
}

test('a report names false sharing in words, and marks the fault', async () => {
  const machine =
    '--engine sim --seed 1 --watch culprit[1] --fault drop:rate=0.05,at=20ms,for=10ms';
  const out = await reportOf('run', [program('causes.ts')], machine, '-- --case falseSharing');
  const { page, text, titles } = await reportIn(out);
  expect(titles).toEqual([
    'Where the time went',
    'Misses',
    'The most contended data',
    'Messages about culprit[1], in block 4',
    'The network',
    'The attraction memories',
    'Progress',
  ]);
  expect(text).toMatch(/^PASS .*causes\.ts/);
  expect(text).toMatch(/floe run .*causes\.ts.* --config .*result\.json/);
  expect(text).toMatch(/False sharing in culprit .* n0 at element 0, n1 at element 1/);
  expect(text).toMatch(/drop:rate=0.05,at=20ms,for=10ms\s+20 ms\s+30 ms/);
  expect(await page.locator('.chart svg').count()).toBe(8);
});

test('a 64-node report is under 3 MB, and fits a phone', async () => {
  const out = await reportOf('run', 'counter --engine sim --nodes 64 -- --increments 1');
  expect(statSync(join(out, 'report.html')).size).toBeLessThan(3e6);
  const { page, text } = await reportIn(out, PHONE);
  expect(text).toContain('64 nodes and 144 routers');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
});

test("an aborted run's report gives the cause, and the program's text stays text", async () => {
  const markup = '</script><img src=x onerror="console.error(1)"><!--';
  const cwd = folder({
    'markup.js': `export default { layout: (heap) => ({ [${JSON.stringify(markup)}]: heap.lock() }),
      run(shared) { console.log(${JSON.stringify(markup)}); Object.values(shared)[0].acquire(); } };`,
  });
  const { page, text } = await reportIn(
    await reportOf('run', 'markup.js --nodes 2 --engine sim', { cwd }),
  );
  expect(text).toMatch(/^ABORTED markup\.js[^]*deadlock: the program is deadlocked/);
  expect(text).toContain(`waits for lock "${markup}"`);
  expect(await page.locator('img').count()).toBe(0);
});

test("a dataflow program's report has its profiles and its graph, also on a phone", async () => {
  const out = await reportOf('run', [example('sum.id')], '--engine sim -- 20');
  const { page, text, titles } = await reportIn(out, PHONE);
  expect(titles).toEqual([
    'Parallelism',
    'The token stores',
    'The processing elements',
    'The graph',
    'The network',
  ]);
  expect(text).toMatch(/parallelism profile[^]*Occupancy[^]*Lifetimes/);
  expect(text).not.toMatch(/coma-f|Misses|NaN|undefined/);
  const { instructions } = readJson(out, 'result.json').dataflow.graph;
  await expect.poll(() => page.locator('.graph rect').count()).toBe(instructions.length);
  expect(await page.locator('.graph .arc').count()).toBe(
    instructions.flatMap(({ outputs }) => outputs.flat()).length,
  );
  expect(await page.locator('.graph g', { hasText: 'multiply' }).textContent()).toMatch(
    /^line 11, .* fired 20 times/,
  );
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
});

test('a stored result from before profiles is drawn without the figures that it lacks', async () => {
  const out = folder();
  cpSync(join(ROOT, 'test/stored/result-1.json'), join(out, 'result.json'));
  expect((await floe('report', [out])).status).toBe(0);
  const { text, titles } = await reportIn(out);
  expect(text).toContain('Modelled time');
  expect(titles).not.toContain('Misses');
});

test('a folder that is missing, unfinished, damaged or newer is named as such', async () => {
  const stored = readFileSync(join(ROOT, 'test/stored/result-1.json'), 'utf8');
  const cwd = folder({
    'unfinished/logs/n0.log': '',
    'cut/result.json': stored.slice(0, 500),
    'gutted/result.json': JSON.stringify({ ...JSON.parse(stored), totals: 7 }),
    'newer/result.json': '{"schema":2}',
  });
  for (const [name, cause] of Object.entries({
    absent: 'no such run folder',
    unfinished: 'has no result.json',
    cut: 'damaged',
    gutted: 'totals is missing or wrong',
    newer: 'needs a newer Floe',
  }))
    expect(await refusal('report', name, { cwd })).toMatch(new RegExp(`${name}.*${cause}`));
});

test("a sweep's report has its curves and leads to each run, and its runs can be compared again", async () => {
  const out = await reportOf(
    'sweep',
    'lu --engine sim --nodes 1,2 --block-size 64,256 -- --size 32',
  );
  const { page, text } = await reportIn(out);
  expect(text).toMatch(
    /4 of 4 runs passed[^]*block-size 64\nblock-size 256[^]*Speed-up[^]*Traffic/,
  );
  await page.getByRole('link', { name: '0004' }).click();
  expect(await page.innerText('main')).toMatch(/2 nodes and 1 router · coma-f · 256 B blocks/);

  const compared = await reportOf('report', [join(out, 'runs/0003'), join(out, 'runs/0004')]);
  expect((await reportIn(compared)).text).toMatch(/Run\s+Verdict\s+BlockSize\s+Modelled time/i);
});

test('floe traffic draws its curves', async () => {
  const { text, page } = await reportIn(await reportOf('traffic', '--nodes 4 --load 0.2,0.5,1'));
  expect(text).toContain('saturated from');
  expect(await page.locator('.chart svg').count()).toBe(2);
});
