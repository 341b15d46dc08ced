/**
 * The bodies and their octree in shared memory. A slot of a cell holds nothing, one body or another
 * cell, so the tree's shape does not depend on the order of insertion. Only the cells' numbers do.
 */
import type { Heap, Lock, SharedArray, SharedInt32Array } from 'floe-dsm';

/** A body or a cell: a body is negative. The root is nobody's child, so in a slot 0 means empty. */
export type Entry = number;
export const ROOT = 0;
export const EMPTY = 0;
export const isBody = (entry: Entry) => entry < 0;
export const entryOf = (body: number): Entry => ~body;
export const bodyOf = (entry: Entry) => ~entry;

/** A summary is a centre of mass (x, y, z), a number of bodies, and the work that they last took. */
export const COUNT = 3;
export const WORK = 4;
export const SUMMARY_LENGTH = 5;

/** Nodes take cells in batches, each under one lock, so a node mostly locks what it made itself. */
export const CELLS_PER_BATCH = 16;
const LOCKS_PER_NODE = 16;

export interface Octree {
  bodySummaries: SharedArray<Float64Array>;
  cellSummaries: SharedArray<Float64Array>;
  /** Eight to a cell. Bit 0 of an octant's number is set on the high side of x, and so on. */
  slots: SharedInt32Array;
  locks: Lock[];
  batchesTaken: SharedInt32Array;
  /** For each step, the largest coordinate of a body and the depth of the deepest cell. */
  extremes: { lock: Lock; reach: SharedArray<Float64Array>; depth: SharedInt32Array };
}

export function allocateOctree(heap: Heap, bodies: number, steps: number, nodes: number): Octree {
  // A tree needs about one cell for two bodies. Each node may also leave a batch part-used.
  const batches = Math.ceil((0.6 * bodies + 48) / CELLS_PER_BATCH) + Math.min(nodes, bodies);
  const cells = 1 + batches * CELLS_PER_BATCH;
  return {
    bodySummaries: heap.f64(SUMMARY_LENGTH * bodies),
    cellSummaries: heap.f64(SUMMARY_LENGTH * cells),
    slots: heap.i32(8 * cells),
    locks: heap.locks(Math.min(batches, LOCKS_PER_NODE * nodes)),
    batchesTaken: heap.i32(steps),
    extremes: { lock: heap.lock(), reach: heap.f64(steps), depth: heap.i32(steps) },
  };
}

export function summaryOf(tree: Octree, entry: Entry): Float64Array {
  const summary = new Float64Array(SUMMARY_LENGTH);
  if (isBody(entry)) tree.bodySummaries.read(SUMMARY_LENGTH * bodyOf(entry), summary);
  else tree.cellSummaries.read(SUMMARY_LENGTH * entry, summary);
  return summary;
}

/** In octant order, which makes every sum over the tree come out the same in every run. */
export function childrenOf(tree: Octree, cell: number): Int32Array {
  const slots = new Int32Array(8);
  tree.slots.read(8 * cell, slots);
  return slots.filter((entry) => entry !== EMPTY);
}
