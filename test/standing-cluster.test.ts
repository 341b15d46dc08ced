import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { logOf, serve, TOKEN } from './cluster.ts';
import {
  floe,
  floeJson,
  isRunning,
  passing,
  program,
  readJson,
  refusal,
  ROOT,
  startFloe,
  until,
} from './floe.ts';

const env = { FLOE_TOKEN: TOKEN };
const { version } = readJson(ROOT, 'package.json');
const COUNTER = 'counter --nodes 2 -- --increments 3';
const forever = (cluster) =>
  startFloe('run --json', [program('trouble.ts')], '--nodes 2 -- --kind forever', cluster.client);
const pidsOf = ({ nodes, routers }) => [...nodes, ...routers].map(({ pid }) => pid);

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

test('daemons join in any order, run job after job, and come back after dying', async () => {
  const port = await freePort();
  const daemon = (words) => startFloe(words, `--join ws://localhost:${port}`, { env });
  const n0 = daemon('node --name n0');
  const router = daemon('router --name r0.0 --host 127.0.0.1 --advertise localhost');
  await until(() => n0.stdout.includes('trying again'));
  const cluster = await serve(`--nodes 2 --port ${port}`);
  const health = await cluster.page('/healthz');
  expect([health.status, await health.text()]).toEqual([503, expect.stringContaining('n1')]);
  let n1 = daemon('node --name n1');
  await cluster.whole();
  const pids = () => [n0, n1, router].map((process) => logOf(process).at(-1).pid);

  const [first, second] = await Promise.all([
    passing(COUNTER, cluster.client),
    passing(
      [program('talk.ts')],
      '--nodes 1 --block-size 64 --fault node-pause:node=n0,for=50ms',
      cluster.client,
    ),
  ]);
  expect([first.output, pidsOf(first)]).toEqual([6, pids()]);
  expect([second.stdout, second.faults[0].count]).toEqual(['hello from 0\n', 1]);
  expect(await refusal('run fft', cluster.client)).toContain(
    'asks for 4 nodes, and the cluster has 2',
  );

  const crashed = await floeJson(
    'run',
    '--fault node-crash:node=n1,barrier=1',
    COUNTER,
    cluster.client,
  );
  expect([crashed.status, crashed.result.error.kind]).toEqual([3, 'node-lost']);
  await n1.ended;
  n1 = daemon('node --name n1');
  await cluster.whole();
  expect(pidsOf(await passing(COUNTER, cluster.client))).toEqual(pids());

  const before = pids();
  await passing('--fault router-crash:router=r0.0,barrier=1,for=100ms', COUNTER, cluster.client);
  expect([before[2], pids()[2]].map(isRunning)).toEqual([false, true]);

  expect((await cluster.page('/metrics')).status).toBe(401);
  const metrics = await (
    await cluster.page('/metrics', { authorization: `Bearer ${TOKEN}` })
  ).text();
  expect(metrics).toContain('floe_jobs_total{verdict="pass"} 4');
  for (const process of [n0, router, cluster.launcher]) {
    process.child.kill('SIGTERM');
    expect((await process.ended).status).toBe(0);
    expect(JSON.stringify(logOf(process))).not.toContain(TOKEN);
  }
});

test('a job ends with its client, and bad connections do not disturb one', async () => {
  const cluster = await serve('--nodes 2 --port 0 --local');
  await cluster.whole();
  const client = forever(cluster);
  await until(() => cluster.jobs('job begins').length === 1);

  const router = cluster.jobs('joined').find(({ address }) => address).address;
  const good = { authorization: `Bearer ${TOKEN}`, 'x-floe-version': version };
  const statusOf = async (url, headers) =>
    (await once(new WebSocket(url, { headers }), 'error'))[0].message.slice(-3);
  for (const url of [`${cluster.address}/join`, `${router}/link`]) {
    expect(await statusOf(url, {})).toBe('401');
    expect(await statusOf(url, { ...good, origin: 'https://example.org' })).toBe('403');
    expect(await statusOf(url, { ...good, 'x-floe-version': '0.0.0' })).toBe('426');
  }
  const silent = [cluster.address, router].map((address) =>
    once(connect(new URL(address).port, '127.0.0.1').resume(), 'close'),
  );
  const mute = once(new WebSocket(`${cluster.address}/join`, { headers: good }), 'close');
  const node = async (name, options) => {
    const { status, stderr } = await floe(`node --name ${name} --join ${cluster.address}`, options);
    expect(status).toBe(2);
    return stderr;
  };
  expect(await node('n1', { env })).toContain('the name n1 is taken');
  expect(await node('n7', { env })).toContain('2 nodes, n0 to n1, and no n7');
  expect(await node('n1', { env: { FLOE_TOKEN: 'wrong' } })).toContain('the token is wrong');
  await Promise.all(silent);
  expect(String((await mute)[1])).toBe('the connection stayed silent');

  expect(cluster.jobs('job ends')).toEqual([]);
  client.child.kill('SIGKILL');
  const result = await passing(
    '--fault router-crash:router=r0.0,barrier=1,for=100ms',
    COUNTER,
    cluster.client,
  );
  expect(cluster.jobs('job ends')[0].error.kind).toBe('interrupted');

  const last = forever(cluster);
  await until(() => cluster.jobs('job begins').length === 3);
  cluster.launcher.child.kill('SIGTERM');
  expect(await last.ended).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('the cluster was shut down'),
  });
  await cluster.launcher.ended;
  expect(pidsOf(result).filter(isRunning)).toEqual([]);
});

test('given no token, floe serve makes one that only its owner can read', async () => {
  const cluster = await serve('--nodes 1 --port 0', {});
  const { tokenFile } = logOf(cluster.launcher)[0];
  expect(statSync(tokenFile).mode & 0o077).toBe(0);
  expect(cluster.launcher.stdout).not.toContain(readFileSync(tokenFile, 'utf8').trim());
  const words = `counter --nodes 1 --unreachable-after 100ms --cluster ${cluster.address}`;
  const { status, result } = await floeJson('run', words, { env: { FLOE_TOKEN_FILE: tokenFile } });
  expect([status, result.error.message]).toEqual([3, 'n0 and r0.0 have not joined the cluster.']);
  cluster.launcher.child.kill('SIGTERM');
  await cluster.launcher.ended;
});
