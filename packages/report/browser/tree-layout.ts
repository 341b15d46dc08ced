import type { LinkPlan } from '@floe/machine';

/** Nodes lie on row 0, and the switches `r2.5` on row 3. Each row is spread evenly. */
export function layOut(links: readonly LinkPlan[]) {
  const names = [...new Set(links.flatMap(({ lower, upper }) => [lower.name, upper.name]))];
  const rowOf = (name: string) => (name.startsWith('n') ? 0 : 1 + parseInt(name.slice(1)));
  const indexOf = (name: string) => Number(/\d+$/.exec(name)![0]);
  return new Map(
    names.map((name) => {
      const row = rowOf(name);
      const peers = names.filter((other) => rowOf(other) === row);
      const before = peers.filter((other) => indexOf(other) < indexOf(name)).length;
      return [name, { name, row, x: (before + 0.5) / peers.length, peers: peers.length }];
    }),
  );
}
