import {
  checkHostMemory,
  openLog,
  plannedFaults,
  type Result,
  type RunRequest,
} from '@floe/machine';
import { watchOneJob, type Watching } from './dashboard/one-job.ts';
import { Launcher } from './launcher/launcher.ts';
import { LocalDaemons, placeMembers } from './launcher/local-daemons.ts';
import { addressOf, LOOPBACK } from './wire/address.ts';
import { MAX_CONTROL_FRAME_BYTES } from './wire/channel.ts';
import { newToken } from './wire/credentials.ts';
import { listen } from './wire/listener.ts';

/** The launcher and daemons of a standing cluster, started on this host for one job. */
export async function runOnLocalCluster(
  request: RunRequest,
  logFolder: string,
  watching?: Watching,
): Promise<Result> {
  const { config } = request.job;
  const placements = placeMembers(config);
  checkHostMemory(
    placements.map(({ role }) => role),
    request.job,
  );
  const log = openLog('launcher', logFolder);
  const token = newToken();
  const launcher = new Launcher({ nodes: config.nodes, standing: false, log });
  const route = (url: URL) => launcher.route(url);
  const listener = await listen({
    host: LOOPBACK,
    port: 0,
    token,
    log,
    route,
    maxFrameBytes: MAX_CONTROL_FRAME_BYTES,
  });
  const address = addressOf(LOOPBACK, listener.port, {});
  const crashesRouters =
    watching !== undefined || plannedFaults(config).some(({ kind }) => kind === 'router-crash');
  const daemons = new LocalDaemons({
    launcher: address,
    token,
    logFolder,
    restarts: (role) => role === 'router' && crashesRouters,
    failed: (names, cause) => launcher.died(names, cause),
  });
  const execute = async (signal: AbortSignal) => {
    log.info({ address, config }, 'run begins');
    const pending = launcher.execute({ ...request, signal });
    for (const placement of placements) daemons.start(placement);
    const result = await pending;
    log.info({ verdict: result.verdict, error: result.error }, 'run ends');
    return result;
  };
  try {
    return await (watching
      ? watchOneJob(request, { ...watching, launcher, log, execute })
      : execute(request.signal));
  } finally {
    listener.close();
    await daemons.stop();
  }
}
