/**
 * Fat trees of 4×4 switches. The construction is ours, generalised from the eight-leaf example in
 * the Arctic manual.
 *
 * A plain tree of 2^n leaves has n levels of 2^(n-1) switches, whose ports 0 and 1 face down and
 * 2 and 3 up. Its top level wastes the upward ports, so a folded tree replaces the last two levels
 * by half as many switches with all four ports facing down. Other sizes round up, and leave out
 * the switches that have no leaf beneath them.
 */
import { PORTS, type PortConfig } from './port-settings.ts';
import { downrouteBit, ONE, uprouteBit, ZERO, type InputRules } from './routing.ts';

export type Shape = 'folded' | 'plain';

/** A node's only port, or one of a switch's four. */
export interface Endpoint {
  name: string;
  port: number;
}

export interface LinkPlan {
  name: string;
  lower: Endpoint;
  upper: Endpoint;
  /** Whether the lower end is a node. */
  leaf: boolean;
}

export interface SwitchPlan {
  name: string;
  ports: PortConfig[];
}

export interface Topology {
  nodes: string[];
  switches: SwitchPlan[];
  /** The names of the nodes, and then of the switches. */
  members: string[];
  links: LinkPlan[];
  /** How many different up-routes lead from one node to another. */
  paths(source: number, destination: number): number;
}

export const nodeName = (id: number): string => `n${id}`;
const switchName = (level: number, index: number): string => `r${level}.${index}`;
const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

export function fatTree(leaves: number, shape: Shape = 'folded'): Topology {
  const bits = Math.max(1, Math.ceil(Math.log2(leaves)));
  const folded = shape === 'folded' && bits >= 2;
  const top = folded ? bits - 2 : bits - 1;
  const isFold = (level: number) => folded && level === top;
  const switches: SwitchPlan[] = [];
  const links: LinkPlan[] = [];

  const join = (lower: Endpoint, upper: Endpoint, leaf: boolean) =>
    links.push({ name: `${lower.name}-${upper.name}`, lower, upper, leaf });

  const parentOf = (level: number, index: number, up: number): Endpoint => {
    const bit = 1 << level;
    return isFold(level + 1)
      ? { name: switchName(top, (index % bit) + up * bit), port: index >> level }
      : { name: switchName(level + 1, (index & ~bit) | (up * bit)), port: (index >> level) & 1 };
  };

  const leavesPerSwitch = isFold(0) ? 4 : 2;
  for (const leaf of range(leaves)) {
    const name = switchName(0, Math.floor(leaf / leavesPerSwitch));
    join({ name: nodeName(leaf), port: 0 }, { name, port: leaf % leavesPerSwitch }, true);
  }

  for (const level of range(top + 1)) {
    for (const index of range(2 ** (bits - (isFold(level) ? 2 : 1)))) {
      const firstLeaf = isFold(level) ? 0 : (index >> level) << (level + 1);
      if (firstLeaf >= leaves) continue;
      const name = switchName(level, index);
      const rules = isFold(level) ? foldRules(bits) : levelRules(bits, level, firstLeaf);
      const ports = range(PORTS).map((port) => {
        const facesUp = !isFold(level) && port >= 2;
        return { rules, facesUp, ...(level === 0 && !facesUp && { leaf: firstLeaf + port }) };
      });
      switches.push({ name, ports });
      if (level === top) continue;
      for (const up of [0, 1]) join({ name, port: 2 + up }, parentOf(level, index, up), false);
    }
  }

  const nodes = range(leaves).map(nodeName);
  return {
    nodes,
    members: [...nodes, ...switches.map(({ name }) => name)],
    switches,
    links,
    paths: (source, destination) =>
      2 ** Math.min(top, Math.max(0, 31 - Math.clz32(source ^ destination))),
  };
}

/** The link at one of a member's ports, if it is wired, and the member at its far end. */
export function linkAt(
  { links }: Topology,
  { name, port }: Endpoint,
): { link: string; neighbour: string } | undefined {
  const isHere = (end: Endpoint) => end.name === name && end.port === port;
  const link = links.find(({ lower, upper }) => isHere(lower) || isHere(upper));
  return (
    link && { link: link.name, neighbour: (isHere(link.lower) ? link.upper : link.lower).name }
  );
}

/** Down by a bit of the address if the destination is beneath; otherwise up by a bit of the route. */
function levelRules(bits: number, level: number, firstLeaf: number): InputRules {
  const up = [ONE, uprouteBit(level)] as const;
  const mask = (2 ** bits - 1) & ~(2 ** (level + 1) - 1);
  return {
    first: { mask, reference: firstLeaf, select: [ZERO, downrouteBit(level)] },
    second: { mask: 0, reference: 0, select: up },
    otherwise: up,
    missPort: 3,
  };
}

/** Every destination is beneath the fold, in the quarter that its top two bits name. */
function foldRules(bits: number): InputRules {
  const select = [downrouteBit(bits - 1), downrouteBit(bits - 2)] as const;
  const always = { mask: 0, reference: 0, select };
  return { first: always, second: always, otherwise: select, missPort: 3 };
}
