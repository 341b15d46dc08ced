import { fatTree, type Topology } from '@floe/fabric';
import { Random } from '@floe/processor';
import type { Config } from '../config.ts';
import type { Fault } from './fault.ts';

/** About how long a short run lasts on each engine's clock. Outages are drawn to fit inside it. */
const SPAN_MS = { cluster: 600, sim: 3 };

/** The faults that a run will meet. Every process works out the same list. */
export function plannedFaults({ faults, seed, nodes, engine }: Config): Fault[] {
  return faults.some(({ kind }) => kind === 'chaos')
    ? expandChaos(faults, seed, fatTree(nodes), engine)
    : faults;
}

export function expandChaos(
  faults: readonly Fault[],
  seed: number,
  topology: Topology,
  engine: Config['engine'],
): Fault[] {
  return faults.flatMap((fault, index) =>
    fault.kind === 'chaos'
      ? mix(fault, new Random(seed, 'chaos', index), topology, SPAN_MS[engine])
      : fault,
  );
}

function mix(
  chaos: Fault,
  random: Random,
  { nodes, switches, links }: Topology,
  longestMs: number,
): Fault[] {
  const spanMs = Math.min(longestMs, chaos.forMs ?? Infinity);
  const between = (least: number, most: number) =>
    Number((least + random.fraction() * (most - least)).toPrecision(2));
  const briefly = () => ({
    atMs: (chaos.atMs ?? 0) + between(0, spanMs / 2),
    forMs: between(spanMs / 10, spanMs / 2),
  });
  const side = nodes.filter(() => random.fraction() < 0.5).slice(0, nodes.length - 1);

  const steady = (['drop', 'corrupt', 'duplicate', 'reorder'] as const).map((kind) => ({
    kind,
    rate: between(0.001, 0.02),
  }));
  const episodes: Fault[] = [
    {
      kind: 'delay',
      link: random.pick(links).name,
      byMs: between(0, spanMs / 200),
      jitterMs: between(0, spanMs / 400),
      ...briefly(),
    },
    { kind: 'link-down', link: random.pick(links).name, ...briefly() },
    { kind: 'router-crash', router: random.pick(switches).name, ...briefly() },
    { kind: 'node-pause', node: random.pick(nodes), ...briefly() },
    ...(side.length > 0 ? [{ kind: 'partition' as const, nodes: side, ...briefly() }] : []),
  ];
  return [...steady, ...episodes.filter(() => random.fraction() < 0.6)].map((fault) => ({
    ...chaos,
    ...fault,
  }));
}
