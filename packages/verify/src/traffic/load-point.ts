/** Measures a network under one offered load: a warm-up, a window, and then a drain. */
import { setImmediate } from 'node:timers/promises';
import type { Destinations } from './patterns.ts';
import { Census, fellBehind } from './saturation.ts';
import { Source } from './source.ts';
import type { Testbed } from './testbed.ts';

const EVENTS_BETWEEN_PAUSES = 20_000;

export interface Load {
  /** As a share of what each node's link can carry. */
  offered: number;
  destinations: Destinations;
  /** In packet times. */
  warmUp: number;
  window: number;
  /** The longest trip through the empty network. */
  tripNs: number;
  seed: number;
  signal?: AbortSignal | undefined;
}

export interface LoadPoint {
  offered: number;
  /** What was delivered in the window, in the same terms as `offered`. */
  accepted: number;
  /** How many packets that was. */
  packets: number;
  saturated: boolean;
  /** From a packet's making to its last byte's arrival. Null if saturated, or if none was made. */
  latencyNs: { mean: number; p50: number; p99: number } | null;
  errors: number;
}

export async function measureLoad(testbed: Testbed, load: Load): Promise<LoadPoint> {
  const { events, nodes, packetNs } = testbed;
  const { offered, window, signal } = load;
  const windowNs = window * packetNs;
  const opensNs = load.warmUp * packetNs;
  const closesNs = opensNs + windowNs;
  const inWindow = (timeNs: number) => timeNs >= opensNs && timeNs < closesNs;
  const sources = () =>
    Array.from(
      { length: nodes },
      (_, node) => new Source(node, packetNs / offered, load.destinations, load.seed),
    );

  // A source that is held up never gets to its later packets, so a twin of each counts them.
  const made = new Census(nodes);
  for (const twin of sources()) {
    for (; twin.madeNs < closesNs; twin.advance())
      if (inWindow(twin.madeNs)) made.count(twin.node, twin.destination);
  }

  const delivered = new Census(nodes);
  const latenciesNs = new Float64Array(made.total);
  let timed = 0;
  testbed.deliver = (source, destination, madeNs) => {
    if (inWindow(events.nowNs)) delivered.count(source, destination);
    if (inWindow(madeNs)) latenciesNs[timed++] = events.nowNs - madeNs;
  };
  for (const source of sources()) feed(testbed, source);

  await run(testbed, closesNs, signal);
  const filling = Math.max(0, load.tripNs - opensNs) / windowNs;
  // At full load, random arrivals make the source's own queue grow without bound, however slowly.
  const keptUp = offered < 1 && !fellBehind(made, delivered, filling);
  // The load stays on while the window's last packets arrive, or they would have an easier way.
  if (keptUp) await run(testbed, closesNs + windowNs, signal, () => timed === made.total);
  const saturated = !keptUp || timed < made.total;
  return {
    offered,
    accepted: delivered.total / (nodes * window),
    packets: delivered.total,
    saturated,
    latencyNs: saturated || timed === 0 ? null : summarise(latenciesNs),
    errors: testbed.errors,
  };
}

/** Gives the network each of a source's packets, once it is made and the one before is taken. */
function feed(testbed: Testbed, source: Source): void {
  const send = () => {
    const { node, destination, madeNs } = source;
    source.advance();
    testbed.send({ source: node, destination, stamp: madeNs, taken });
  };
  const taken = () => testbed.events.at(source.madeNs, send);
  taken();
}

async function run(
  { events }: Testbed,
  untilNs: number,
  signal: AbortSignal | undefined,
  done = () => false,
): Promise<void> {
  let timeIsUp = false;
  events.at(untilNs, () => (timeIsUp = true));
  while (!timeIsUp && !done()) {
    for (let left = EVENTS_BETWEEN_PAUSES; left > 0 && !timeIsUp && !done(); left--) events.step();
    await setImmediate();
    signal?.throwIfAborted();
  }
}

function summarise(values: Float64Array): NonNullable<LoadPoint['latencyNs']> {
  values.sort();
  const percentile = (share: number) => values[Math.ceil(share * values.length) - 1]!;
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return { mean, p50: percentile(0.5), p99: percentile(0.99) };
}
