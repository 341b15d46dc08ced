import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  listed,
  openLog,
  checkHostMemory,
  sizeMemory,
  VERSION,
  type Log,
  type Result,
  type RunRequest,
} from '@floe/machine';
import { Dashboard, type DashboardPages } from '../dashboard/dashboard.ts';
import { Launcher } from '../launcher/launcher.ts';
import { LocalDaemons, placeMembers } from '../launcher/local-daemons.ts';
import { addressOf, isWildcard, LOOPBACK, pageAddressOf } from '../wire/address.ts';
import { MAX_CONTROL_FRAME_BYTES } from '../wire/channel.ts';
import { createTokenFile, tlsFromEnvironment, tokenFromEnvironment } from '../wire/credentials.ts';
import { listen, type Page, type Route } from '../wire/listener.ts';
import { JobQueue } from './job-queue.ts';
import { Metrics } from './metrics.ts';
import { takeOrders, type BuiltInJobs } from './orders.ts';
import { serveRouterClient } from './router-desk.ts';

/** Time for the last results to leave before the sockets are closed under them. */
const FAREWELL_MS = 100;

export interface ServiceOptions {
  nodes: number;
  routerProcesses: number;
  host: string;
  port: number;
  /** Whether to start the daemons on this host. */
  local: boolean;
  /** A job to run once, when the whole machine has first joined. */
  demonstration: Pick<RunRequest, 'job' | 'regions'> | undefined;
  dashboardPages: DashboardPages;
  builtInJobs: BuiltInJobs;
  signal: AbortSignal;
}

/** A standing launcher: waits for its daemons, and runs jobs until the signal comes. */
export async function serve(options: ServiceOptions): Promise<void> {
  const { nodes, host, local, signal } = options;
  const placements = local ? placeMembers(options) : [];
  checkHostMemory(placements.map(({ role }) => role));
  const log = openLog('launcher');
  const credentials = { ...tlsFromEnvironment(), token: tokenFromEnvironment() ?? makeToken(log) };
  let { demonstration } = options;

  const whole = () => {
    log.info({ nodes }, 'the whole machine has joined');
    if (demonstration) jobs.runUnattended(demonstration);
    demonstration = undefined;
  };
  const changed = () => dashboard.changed();
  const launcher = new Launcher({ nodes, standing: true, log, whole, changed });
  const dashboard: Dashboard = new Dashboard({
    launcher,
    token: credentials.token,
    log,
    pages: options.dashboardPages,
    orders: takeOrders(options.builtInJobs, () => jobs),
  });
  const jobs: JobQueue = new JobQueue({
    nodes,
    log,
    board: dashboard.board,
    execute: (request) => execute(request, launcher, metrics, log),
  });
  const metrics: Metrics = new Metrics({
    members_expected: ['Nodes and switches that the machine has', () => launcher.members.length],
    members_joined: [
      'Nodes and switches whose daemons have joined',
      () => launcher.members.length - launcher.absent.length,
    ],
    jobs_waiting: ['Jobs in the queue', () => jobs.waiting],
    jobs_running: ['Jobs on the machine', () => jobs.running],
  });

  const route = (url: URL): Route => {
    if (url.pathname === '/jobs') return (socket) => jobs.accept(socket);
    if (url.pathname === '/routers') return (socket) => serveRouterClient(socket, launcher, log);
    return launcher.route(url);
  };
  const pages = pagesOf(launcher, metrics).set('/', dashboard.page);
  const listener = await listen({
    ...credentials,
    host,
    port: options.port,
    log,
    route,
    pages,
    acceptPage: (socket) => dashboard.accept(socket),
    maxFrameBytes: MAX_CONTROL_FRAME_BYTES,
  });
  log.info(
    {
      address: addressOf(host, listener.port, credentials),
      dashboard: pageAddressOf(host, listener.port, credentials),
      nodes,
      version: VERSION,
    },
    'listening',
  );
  const daemons = new LocalDaemons({
    launcher: addressOf(isWildcard(host) ? LOOPBACK : host, listener.port, credentials),
    token: credentials.token,
    restarts: () => true,
    failed() {},
  });
  for (const placement of placements) daemons.start(placement);

  if (!signal.aborted) await once(signal, 'abort');
  log.info('shutting down');
  await jobs.close();
  await sleep(FAREWELL_MS);
  listener.close();
  await daemons.stop();
}

async function execute(
  request: RunRequest,
  launcher: Launcher,
  metrics: Metrics,
  log: Log,
): Promise<Result> {
  const { config, program } = request.job;
  // A client has checked this already, but the launcher must outlive one that has not.
  if (program.kind !== 'dataflow') sizeMemory(config, program);
  log.info(
    { program: program.name, nodes: config.nodes, protocol: config.protocol, seed: config.seed },
    'job begins',
  );
  const result = await launcher.execute(request);
  const { verdict, error, time, totals } = result;
  metrics.record(result);
  log.info({ program: program.name, verdict, error, ...time, ...totals }, 'job ends');
  return result;
}

function pagesOf(launcher: Launcher, { registry }: Metrics): Map<string, Page> {
  const health = () => {
    const { absent } = launcher;
    const body = absent.length === 0 ? 'ready\n' : `waiting for ${listed(absent, 'and')}\n`;
    return Promise.resolve({ status: absent.length === 0 ? 200 : 503, type: 'text/plain', body });
  };
  const figures = async () => ({
    status: 200,
    type: registry.contentType,
    body: await registry.metrics(),
  });
  return new Map([
    ['/healthz', { needsToken: false, render: health }],
    ['/metrics', { needsToken: true, render: figures }],
  ]);
}

/** It goes in `FLOE_TOKEN_FILE` if that is set, and otherwise in a private folder that ends with us. */
function makeToken(log: Log): string {
  let tokenFile = process.env.FLOE_TOKEN_FILE;
  if (!tokenFile) {
    const folder = mkdtempSync(join(tmpdir(), 'floe-'));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    tokenFile = join(folder, 'token');
  }
  const token = createTokenFile(tokenFile);
  log.info({ tokenFile }, `made a token; daemons and clients need FLOE_TOKEN_FILE=${tokenFile}`);
  return token;
}
