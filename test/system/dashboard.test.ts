import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serve, TOKEN } from '../cluster.ts';
import { folder, readJson, refusal, startFloe, until } from '../floe.ts';
import { useBrowser } from './browser.ts';

const launch = useBrowser();

async function open(url, options) {
  const page = await launch(url, options);
  page.setDefaultTimeout(100_000);
  return {
    page,
    button: (name) => page.getByRole('button', { name, exact: true }),
    shows: (pattern) => until(async () => pattern.test(await page.innerText('main'))),
    carries: (link) => page.locator('.link.busy', { hasText: link }).waitFor({ state: 'attached' }),
  };
}

/** Stands between the browser and the launcher, so that their connection can be cut. */
async function relayTo(address) {
  const sockets = [];
  const server = createServer((near) => {
    const far = connect(new URL(address).port, '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.on('error', () => {}));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => sockets.splice(0).forEach((socket) => socket.destroy());
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${server.address().port}/`, cut };
}

test('a user signs in, starts a job, breaks and mends its network, and reads its report', async () => {
  const cluster = await serve('--nodes 2 --port 0 --local');
  const relay = await relayTo(cluster.address);
  const { page, button, shows, carries } = await open(relay.url);
  for (const [token, answer] of [
    ['barley', /the token is wrong/],
    [TOKEN, /No job is running[^]*The queue is empty[^]*No job has finished/],
  ]) {
    await page.getByLabel('Token').fill(token);
    await page.keyboard.press('Enter');
    await shows(answer);
  }

  await page.getByLabel('Workload').selectOption('counter');
  await page.getByLabel('increments').fill('<b>many</b>');
  await button('Start').click();
  await shows(/Not started: increments: .*<b>many<\/b>/);
  await page.getByLabel('increments').fill('4000000');
  await page.keyboard.press('Enter');
  await carries('n0-r0.0');
  await shows(/n1 (computing|waiting for a \w+)\s+[1-9][\d,]* miss/);

  await button('Break link n0-r0.0').click();
  await shows(/link-down:link=n0-r0\.0[^]*: now 0\n/);
  const reconnection = page.waitForEvent('websocket');
  relay.cut();
  await reconnection;
  await shows(/Live/);
  await button('Mend n0-r0.0').click();
  await shows(/: now [1-9]/);

  await button('Break link n0-r0.0').focus();
  await page.keyboard.press('ArrowLeft');
  await page.keyboard.press('Enter');
  await shows(/router-crash:router=r0\.0[^]*: now 0\n/);
  await page.keyboard.press('Space');
  await carries('n1-r0.0');
  await shows(/: now [1-9]/);

  await button('Cancel job 1').click();
  await button('Report of job 1').click();
  const report = await page.frameLocator('iframe').locator('main').innerText();
  expect(report).toMatch(/^ABORTED counter/);
  expect(report).toMatch(/1\s+link-down:link=n0-r0\.0,at=\S+,for=\S+\s+[\d.]+ m?s\s+[\d.]+ m?s/);
  expect(report).toMatch(/2\s+router-crash:router=r0\.0,at=\S+,for=/);
  await page.keyboard.press('Escape');
  await page.locator('dialog').waitFor({ state: 'detached' });
  expect(cluster.launcher.stdout).not.toContain(TOKEN);
  await page.close();
  cluster.launcher.child.kill('SIGTERM');
  expect((await cluster.launcher.ended).status).toBe(0);
});

const UNTIL_TOLD = `
  import { existsSync } from 'node:fs';
  import { defineWorkload } from 'floe-dsm';
  export default defineWorkload({
    layout: (heap) => heap.i32(1),
    run(count, cpu) {
      if (cpu.id === 0) console.log('<img src=x onerror=alert(1)>');
      while (!existsSync('enough')) count.add(0, 1);
      cpu.barrier();
    },
  });`;

test('floe run --dashboard survives a broken router, and records it as a fault', async () => {
  const cwd = folder({ '<i>.ts': UNTIL_TOLD });
  const run = startFloe('run <i>.ts --dashboard --nodes 2 --unreachable-after 5m --out out', {
    cwd,
  });
  await until(() => run.stderr.includes('#token='));
  const [link, token] = /http\S+#token=(\S+)/.exec(run.stderr);
  const phone = { viewport: { width: 375, height: 700 }, colorScheme: 'dark' };
  const { page, button, shows, carries } = await open(link, phone);
  await shows(/Job 1, <i>\.ts on 2 nodes[^]*<img src=x onerror=alert\(1\)>/);
  expect(page.url()).not.toContain(token);
  await button('Break router r0.0').click();
  await shows(/router-crash[^]*: now 0\n/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  await button('Mend router r0.0').click();
  await carries('n0-r0.0');
  writeFileSync(join(cwd, 'enough'), '');

  expect((await run.ended).status).toBe(0);
  const { faults, config } = readJson(cwd, 'out/result.json');
  const crash = { kind: 'router-crash', router: 'r0.0', atMs: expect.any(Number) };
  expect(faults).toMatchObject([{ ...crash, count: 1, endedMs: expect.any(Number) }]);
  expect(config.faults).toEqual([{ ...crash, forMs: faults[0].forMs }]);
  for (const log of readdirSync(join(cwd, 'out/logs')))
    expect(readFileSync(join(cwd, 'out/logs', log), 'utf8')).not.toContain(token);
  await shows(/The run has ended[^]*PASS/);
  await button('Report of job 1').click();
  expect(await page.frameLocator('iframe').locator('h1').innerText()).toMatch(/^PASS <i>\.ts/);
});

test('a dataflow program shows its progress in instructions', async () => {
  const cwd = folder({
    'spin.id': 'def main() = { i = 0 in { while true do next i = i + 1 finally i } };',
  });
  const run = startFloe('run spin.id --dashboard --nodes 1', { cwd });
  await until(() => run.stderr.includes('#token='));
  const { shows } = await open(/http\S+#token=\S+/.exec(run.stderr)[0]);
  await shows(
    /1 node with dataflow[^]*instructions of each second.*: now [1-9][^]*n0 computing\s+[1-9][\d,]* instructions/,
  );
  run.child.kill('SIGINT');
  expect((await run.ended).status).toBe(130);
});

test('the sim engine says why it has no dashboard', async () => {
  expect(await refusal('run fft --engine sim --dashboard')).toContain('needs the cluster engine');
});
