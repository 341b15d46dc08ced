/** Builds the octree with all nodes at once, and finds each cell's centre of mass. */
import type { Cpu, SharedArray } from 'floe-dsm';
import {
  CELLS_PER_BATCH,
  childrenOf,
  COUNT,
  EMPTY,
  entryOf,
  isBody,
  ROOT,
  SUMMARY_LENGTH,
  summaryOf,
  WORK,
  type Entry,
  type Octree,
} from './octree.ts';

const CYCLES_PER_LEVEL = 12;
const CYCLES_PER_CHILD = 8;
/** Beyond this, halving a cell no longer moves its centre. */
const MAX_DEPTH = 52;

/** Every node calls it with its own bodies. It returns the side of the root, centred on the origin. */
export function buildOctree(tree: Octree, bodies: number[], step: number, cpu: Cpu): number {
  const largestOfAll = (slots: Pick<SharedArray<unknown>, 'get' | 'set'>, own: number) => {
    if (own > 0) {
      tree.extremes.lock.acquire();
      if (own > slots.get(step)) slots.set(step, own);
      tree.extremes.lock.release();
    }
    cpu.barrier();
    return slots.get(step);
  };

  const positions = bodies.map((body) => summaryOf(tree, entryOf(body)).subarray(0, 3));
  if (cpu.id === 0) tree.slots.write(8 * ROOT, new Int32Array(8));
  const reach = largestOfAll(
    tree.extremes.reach,
    positions.reduce((most, position) => Math.max(most, ...position.map(Math.abs)), 0),
  );

  const builder = new Builder(tree, step, reach, cpu);
  bodies.forEach((body, at) => builder.insert(entryOf(body), positions[at]!));

  const { cellsAtDepth } = builder;
  for (
    let depth = largestOfAll(tree.extremes.depth, cellsAtDepth.length - 1);
    depth >= 0;
    depth--
  ) {
    for (const cell of cellsAtDepth[depth] ?? []) summarise(tree, cell, cpu);
    cpu.barrier();
  }
  return 2 * reach;
}

/** One node's part in one step's tree. */
class Builder {
  /** The cells that this node made, and so will summarise. */
  readonly cellsAtDepth: number[][];
  private nextCell = 0;
  private endOfBatch = 0;

  constructor(
    private readonly tree: Octree,
    private readonly step: number,
    private readonly reach: number,
    private readonly cpu: Cpu,
  ) {
    this.cellsAtDepth = [cpu.id === 0 ? [ROOT] : []];
  }

  /** A slot that holds a cell never changes again, so the way down needs no lock. */
  insert(body: Entry, position: Float64Array): void {
    const { slots, locks } = this.tree;
    const centre = new Float64Array(3);
    for (let cell = ROOT, depth = 1; depth <= MAX_DEPTH; depth++) {
      this.cpu.compute(CYCLES_PER_LEVEL);
      const octant = octantOf(position, centre);
      const slot = 8 * cell + octant;
      for (let axis = 0; axis < 3; axis++)
        centre[axis]! += ((octant >> axis) & 1 ? this.reach : -this.reach) / 2 ** depth;

      let held = slots.get(slot);
      if (held === EMPTY || isBody(held)) {
        const lock = locks[Math.ceil(cell / CELLS_PER_BATCH) % locks.length]!;
        lock.acquire();
        held = slots.get(slot);
        if (held === EMPTY) slots.set(slot, body);
        else if (isBody(held)) slots.set(slot, (held = this.cellAround(held, centre, depth)));
        lock.release();
        if (held === EMPTY) return;
      }
      cell = held;
    }
    throw new Error(`the octree cannot separate the bodies near ${position.join(', ')}`);
  }

  private cellAround(body: Entry, centre: Float64Array, depth: number): number {
    const { tree } = this;
    if (this.nextCell === this.endOfBatch) {
      this.nextCell = 1 + CELLS_PER_BATCH * tree.batchesTaken.add(this.step, 1);
      this.endOfBatch = this.nextCell + CELLS_PER_BATCH;
      if (8 * this.endOfBatch > tree.slots.length)
        throw new Error(`the octree needs more than its ${tree.slots.length / 8} cells`);
    }
    const cell = this.nextCell++;
    const slots = new Int32Array(8);
    slots[octantOf(summaryOf(tree, body), centre)] = body;
    tree.slots.write(8 * cell, slots);
    (this.cellsAtDepth[depth] ??= []).push(cell);
    return cell;
  }
}

function octantOf(position: Float64Array, centre: Float64Array): number {
  let octant = 0;
  for (let axis = 0; axis < 3; axis++) if (position[axis]! >= centre[axis]!) octant |= 1 << axis;
  return octant;
}

function summarise(tree: Octree, cell: number, cpu: Cpu): void {
  const total = new Float64Array(SUMMARY_LENGTH);
  for (const child of childrenOf(tree, cell)) {
    const part = summaryOf(tree, child);
    for (let axis = 0; axis < 3; axis++) total[axis]! += part[COUNT]! * part[axis]!;
    total[COUNT]! += part[COUNT]!;
    total[WORK]! += part[WORK]!;
    cpu.compute(CYCLES_PER_CHILD);
  }
  for (let axis = 0; axis < 3; axis++) total[axis]! /= total[COUNT]!;
  tree.cellSummaries.write(SUMMARY_LENGTH * cell, total);
}
