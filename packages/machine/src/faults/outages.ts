import type { Topology } from '@floe/fabric';
import type { Fault } from './fault.ts';

/** What is out of action at one moment. Bringing this about is the engine's job. */
export interface Outages {
  links: ReadonlySet<string>;
  paused: ReadonlySet<string>;
  /** Nodes and routers. */
  crashed: ReadonlySet<string>;
}

export function outagesOf(active: readonly Fault[]): Outages {
  const targets = (...kinds: Fault['kind'][]) =>
    new Set(
      active
        .filter(({ kind }) => kinds.includes(kind))
        .map(({ link, router, node }) => (link ?? router ?? node)!),
    );
  return {
    links: targets('link-down'),
    paused: targets('node-pause'),
    crashed: targets('router-crash', 'node-crash'),
  };
}

export const NO_OUTAGES = outagesOf([]);

/** An outage counts as striking once. Other faults count the packets that they strike. */
export const isOutage = ({ kind, rate }: Fault): boolean => kind !== 'delay' && rate === undefined;

/** The nodes that these faults have cut off from the larger part of the machine. */
export function cutOffBy(active: readonly Fault[], topology: Topology): string[] {
  const { nodes } = topology;
  const partition = active.find(({ kind }) => kind === 'partition');
  if (partition?.nodes) return partition.nodes;

  const { links, crashed } = outagesOf(active);
  const islands = new Map<string, Set<string>>();
  const islandOf = (name: string) => islands.get(name) ?? new Set([name]);
  for (const { name, lower, upper } of topology.links) {
    if (links.has(name) || crashed.has(lower.name) || crashed.has(upper.name)) continue;
    const joined = new Set([...islandOf(lower.name), ...islandOf(upper.name)]);
    for (const member of joined) islands.set(member, joined);
  }
  const population = (node: string) => nodes.filter((other) => islandOf(node).has(other)).length;
  const mainland = islandOf(nodes.toSorted((a, b) => population(b) - population(a))[0]!);
  return nodes.filter((node) => !mainland.has(node));
}
