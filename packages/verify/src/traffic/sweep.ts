import { formatCount, formatDuration, InputError } from '@floe/machine';
import { measureLoad, type LoadPoint } from './load-point.ts';
import { networks, type NetworkName, type NetworkSetup } from './networks.ts';
import { patterns, type PatternName } from './patterns.ts';
import { loneTripNs } from './testbed.ts';

/** A window must last this many of the longest trips, or the packets under way would look like a backlog. */
const TRIPS_IN_WINDOW = 10;

/** An experiment, with every setting filled in. Results store it under these names. */
export interface TrafficConfig extends NetworkSetup {
  network: NetworkName;
  pattern: PatternName;
  hotShare: number | null;
  /** In rising order. */
  loads: number[];
  /** In packet times. */
  warmUp: number;
  window: number;
}

export interface Sweep {
  /** How long a packet holds a link. */
  packetNs: number;
  points: LoadPoint[];
  /** The lowest of the loads that saturated the network. */
  saturatedFrom: number | null;
}

interface Watcher {
  signal?: AbortSignal;
  progress?: (offered: number, done: number) => void;
}

/** Measures each load on a fresh network, so that none depends on the others in the list. */
export async function sweep(
  config: TrafficConfig,
  { signal, progress }: Watcher = {},
): Promise<Sweep> {
  const { nodes, warmUp, window, seed } = config;
  const build = () => networks[config.network].build(config);
  const empty = build();
  const { packetNs } = empty;
  const tripNs = loneTripNs(empty, 0, nodes - 1);
  const shortestWindow = Math.ceil((TRIPS_IN_WINDOW * tripNs) / packetNs);
  if (window < shortestWindow) {
    throw new InputError(
      `--window: a packet takes ${formatDuration(tripNs / 1e6)} to cross this network, so the ` +
        `window must be at least ${formatCount(shortestWindow, 'packet time')}`,
    );
  }

  const destinations = patterns[config.pattern].destinations(config);
  const points: LoadPoint[] = [];
  for (const offered of config.loads) {
    progress?.(offered, points.length);
    const load = { offered, destinations, warmUp, window, tripNs, seed, signal };
    points.push(await measureLoad(build(), load));
  }
  const saturatedFrom = points.find(({ saturated }) => saturated)?.offered ?? null;
  return { packetNs, points, saturatedFrom };
}
