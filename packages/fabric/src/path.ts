import type { Endpoint, Topology } from './fat-tree.ts';
import { selectOutput } from './routing.ts';

/** Returns a way to list the switches that a packet crosses, in a tree with no faults. */
export function pathThrough({ nodes, switches, links }: Topology) {
  const keyOf = ({ name, port }: Endpoint) => `${name} ${port}`;
  const farEnds = new Map(
    links.flatMap(
      ({ lower, upper }) =>
        [
          [keyOf(lower), upper],
          [keyOf(upper), lower],
        ] as const,
    ),
  );
  const portsOf = new Map(switches.map(({ name, ports }) => [name, ports]));
  return (source: number, destination: number, uproute: number): string[] => {
    const path: string[] = [];
    for (let exit = { name: nodes[source]!, port: 0 }; ;) {
      const { name, port } = farEnds.get(keyOf(exit))!;
      const ports = portsOf.get(name);
      if (!ports) return path;
      path.push(name);
      exit = { name, port: selectOutput(ports[port]!.rules, uproute, destination) };
    }
  };
}
