import { fork, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { FLOE, floe } from '../measure.js';

/** V8 collects its garbage once, about eight seconds after a process has gone quiet. */
const SETTLING_MS = 15_000;
const IDLE_MS = 5000;

/** Processes that load `ws` and listen. */
async function startBare(count) {
  const children = Array.from({ length: count }, () =>
    fork(new URL('../baselines/relay.js', import.meta.url), [0, 0]),
  );
  await Promise.all(children.map((child) => once(child, 'message')));
  return children;
}

const stop = (children) =>
  Promise.all(children.map((child) => (child.kill(), once(child, 'exit'))));

export async function startup() {
  const rows = [];
  for (const nodes of [4, 16]) {
    const { time, routers } = floe('counter', { nodes }, { increments: 0 });
    const began = performance.now();
    const children = await startBare(nodes + routers.length);
    const baseline = performance.now() - began;
    await stop(children);
    const against = `${children.length} bare processes`;
    rows.push({
      name: `Start-up, ${nodes} nodes`,
      unit: ' ms',
      floe: time.startupMs,
      against,
      baseline,
      atMost: 2,
    });
  }
  return rows;
}

const procFile = (pid, name) => readFileSync(`/proc/${pid}/${name}`, 'utf8');
const residentMiB = (pid) => parseInt(/VmRSS:\s*(\d+)/.exec(procFile(pid, 'status'))[1]) / 1024;
const busyNs = (pid) =>
  readdirSync(`/proc/${pid}/task`).reduce(
    (sum, task) => sum + parseInt(procFile(pid, `task/${task}/schedstat`)),
    0,
  );

/** A standing cluster that has run one job. */
export async function idle() {
  process.env.FLOE_TOKEN = randomUUID();
  const service = spawn(process.execPath, [FLOE, ...'serve --local --nodes 4 --port 0'.split(' ')]);
  let cluster;
  for await (const line of createInterface(service.stdout)) {
    const { msg, address } = JSON.parse(line);
    if (msg === 'listening') cluster = address;
    if (msg === 'the whole machine has joined') break;
  }
  service.stdout.resume();
  const { nodes, routers } = floe('counter', { cluster });
  const [bare] = await startBare(1);
  await sleep(SETTLING_MS);
  const pids = [service, ...nodes, ...routers].map(({ pid }) => pid);
  const before = pids.map(busyNs);
  await sleep(IDLE_MS);
  const busiest = Math.max(...pids.map((pid, at) => busyNs(pid) - before[at]));
  const memory = { unit: ' MiB', against: 'a bare process', baseline: residentMiB(bare.pid) };
  const rows = [
    { ...memory, name: 'Memory of an idle node', floe: residentMiB(nodes[0].pid), atMost: 1.6 },
    { ...memory, name: 'Memory of an idle router', floe: residentMiB(routers[0].pid), atMost: 1.2 },
    {
      name: 'Busiest process of an idle cluster',
      unit: '% of a core',
      floe: busiest / IDLE_MS / 1e4,
      atMost: 1,
    },
  ];
  await stop([service, bare]);
  return rows;
}
