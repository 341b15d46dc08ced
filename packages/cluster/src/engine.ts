import { checkHostMemory, openLog, plannedFaults, type Engine } from '@floe/machine';
import { Launcher } from './launcher/launcher.ts';
import { LocalDaemons, placeMembers } from './launcher/local-daemons.ts';
import { addressOf, LOOPBACK } from './wire/address.ts';
import { MAX_CONTROL_FRAME_BYTES } from './wire/channel.ts';
import { newToken } from './wire/credentials.ts';
import { listen } from './wire/listener.ts';

/** The launcher and daemons of a standing cluster, started on this host for one job. */
export const runOnLocalCluster: Engine = async (request, logFolder) => {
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
  const crashesRouters = plannedFaults(config).some(({ kind }) => kind === 'router-crash');
  const daemons = new LocalDaemons({
    launcher: address,
    token,
    logFolder,
    restarts: (role) => role === 'router' && crashesRouters,
    failed: (names, cause) => launcher.died(names, cause),
  });
  try {
    log.info({ address, config }, 'run begins');
    const pending = launcher.execute(request);
    for (const placement of placements) daemons.start(placement);
    const result = await pending;
    log.info({ verdict: result.verdict, error: result.error }, 'run ends');
    return result;
  } finally {
    listener.close();
    await daemons.stop();
  }
};
