import { parseAddress, runOnLocalCluster, standingCluster } from '@floe/cluster';
import { at, formatDuration, InputError, type Config, type Engine } from '@floe/machine';
import { runOnSim } from '@floe/sim';
import { dashboardPages } from './dashboard.ts';

const watchedLocalCluster: Engine = (request, logFolder) =>
  runOnLocalCluster(request, logFolder, {
    pages: dashboardPages,
    invite: (link, patienceMs) =>
      console.error(
        `Dashboard: ${link}\nThe run begins when you open it, or in ${formatDuration(patienceMs)}.`,
      ),
  });

/** `FLOE_CLUSTER` says where the cluster engine runs, so it does not apply to `sim`. */
export function chooseEngine(
  { engine }: Config,
  clusterFlag: string | undefined,
  dashboard: boolean,
): Engine {
  if (engine === 'sim') {
    if (clusterFlag !== undefined)
      throw new InputError('--cluster: the sim engine runs in this process; leave one of them out');
    if (dashboard)
      throw new InputError(
        '--dashboard needs the cluster engine: a sim run goes by modelled time and its seed alone, so a click has no place in it. Plan its faults with --fault, and read its report.html',
      );
    return runOnSim;
  }
  const given = clusterFlag ?? process.env.FLOE_CLUSTER;
  if (!given) return dashboard ? watchedLocalCluster : runOnLocalCluster;
  const address = at(clusterFlag ? '--cluster' : 'FLOE_CLUSTER', () => parseAddress(given));
  if (dashboard)
    console.error(`Dashboard: ${address.replace('ws', 'http')}/ (it asks for the cluster's token)`);
  return standingCluster(address);
}
