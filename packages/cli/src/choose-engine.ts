import { parseAddress, runOnLocalCluster, standingCluster } from '@floe/cluster';
import { at, InputError, type Config, type Engine } from '@floe/machine';
import { runOnSim } from '@floe/sim';

/** `FLOE_CLUSTER` says where the cluster engine runs, so it does not apply to `sim`. */
export function chooseEngine({ engine }: Config, clusterFlag: string | undefined): Engine {
  if (engine === 'sim') {
    if (clusterFlag !== undefined)
      throw new InputError('--cluster: the sim engine runs in this process; leave one of them out');
    return runOnSim;
  }
  const address = clusterFlag ?? process.env.FLOE_CLUSTER;
  if (!address) return runOnLocalCluster;
  return standingCluster(
    at(clusterFlag ? '--cluster' : 'FLOE_CLUSTER', () => parseAddress(address)),
  );
}
