/** Where blocks have their homes, and how much of a node's memory that takes. */
import type { Geometry } from '../geometry.ts';

/** The nodes take turns to be the home of this many blocks: 4 KiB, at the default block size. */
export const STRIPE_BLOCKS = 4;

export const homeIn = (block: number, stripeBlocks: number, nodes: number): number =>
  Math.floor(block / stripeBlocks) % nodes;

/** The most blocks that have their home on one node. */
export const homeShare = (blocks: number, stripeBlocks: number, nodes: number): number =>
  Math.ceil(blocks / (stripeBlocks * nodes)) * stripeBlocks;

/** What home memory leaves of a node's memory. */
export interface Remainder {
  frames: number;
  /** The node's memory, if it must hold so many frames beside its home memory. */
  memoryWith(cacheFrames: number): Geometry;
}

/**
 * Nothing is set aside for data that cannot fit: either the run is refused, or the data is a C
 * program's address space, whose home memory grows as it is touched.
 */
export function besideHomeMemory(asked: Geometry, blocks: number, stripeBlocks: number): Remainder {
  const { nodes, sets, ways } = asked;
  if (blocks > nodes * sets * ways) return { frames: sets * ways, memoryWith: () => asked };
  const homeFrames = homeShare(blocks, stripeBlocks, nodes);
  return {
    frames: sets * ways - homeFrames,
    memoryWith: (cacheFrames) => ({
      ...asked,
      sets: Math.max(sets, Math.ceil((homeFrames + cacheFrames) / ways)),
    }),
  };
}

/** A cache of at most so many frames, and at least one. With fewer than `ways`, it is fully associative. */
export function cacheOf(frames: number, { nodes, ways: mostWays }: Geometry): Geometry {
  const ways = Math.max(1, Math.min(mostWays, Math.floor(frames)));
  return { nodes, ways, sets: Math.max(1, Math.floor(frames / ways)) };
}
