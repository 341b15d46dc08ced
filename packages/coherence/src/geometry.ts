/** The shape of the machine's attraction memories. Every node has the same. */
export interface Geometry {
  nodes: number;
  sets: number;
  ways: number;
}

export const setOf = (block: number, { sets }: Geometry): number => block % sets;

/** All the blocks of a set share a home, which therefore knows how full that set is everywhere. */
export const homeOf = (block: number, geometry: Geometry): number =>
  setOf(block, geometry) % geometry.nodes;

/**
 * The most blocks that the machine can hold. Each set must keep one frame spare across the nodes,
 * or a master copy that is evicted could have nowhere to go.
 */
export const capacityOf = ({ nodes, sets, ways }: Geometry): number => sets * (nodes * ways - 1);

/** More blocks have been touched in one set than the machine can hold there. */
export class SetOverflow extends Error {
  constructor({ nodes, ways }: Geometry) {
    super(
      `more than ${nodes * ways - 1} of its blocks belong in one set, which has ${nodes * ways} frames across the machine and must keep one spare`,
    );
  }
}
