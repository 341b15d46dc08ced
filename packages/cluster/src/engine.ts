import { randomBytes } from 'node:crypto';
import { openLog, type Engine } from '@floe/machine';
import { Launcher } from './launcher/launcher.ts';
import { LocalDaemons, placeMembers } from './launcher/local-daemons.ts';

/** Starts a launcher and its daemons on this host, for one job. */
export const runOnLocalCluster: Engine = async (request) => {
  const { job, logFolder } = request;
  const log = openLog('launcher', logFolder);
  const token = randomBytes(32).toString('base64url');
  const launcher = new Launcher(log);
  const address = await launcher.listen('127.0.0.1', token);
  const daemons = new LocalDaemons({
    launcher: address,
    token,
    logFolder,
    exited: (names, cause) => launcher.lose(names, cause),
  });
  try {
    log.info({ address, config: job.config }, 'run begins');
    const pending = launcher.execute(request);
    for (const placement of placeMembers(job.config)) daemons.start(placement);
    const result = await pending;
    log.info({ verdict: result.verdict, error: result.error }, 'run ends');
    return result;
  } finally {
    launcher.close();
    await daemons.stop();
  }
};
