/** The two walks of a finished octree: to share out the bodies, and to find the force on each. */
import type { Cpu } from 'floe-dsm';
import { shareOf } from '../share.ts';
import {
  bodyOf,
  childrenOf,
  COUNT,
  entryOf,
  isBody,
  ROOT,
  summaryOf,
  WORK,
  type Entry,
  type Octree,
} from './octree.ts';
import { OPENING_RATIO, SOFTENING } from './star-cluster.ts';

/** A body, with the pull on it and the number of masses that made up that pull. */
export interface Pulled {
  body: number;
  position: Float64Array;
  acceleration: Float64Array;
  work: number;
}

const CYCLES_PER_DISTANCE = 10;
/** A square root and a division take most of them. */
const CYCLES_PER_PULL = 50;
/** Neighbours open much the same cells, so they walk together and read each cell once. */
const BODIES_PER_WALK = 32;

/** Lines the bodies up in tree order, and gives the node an equal stretch of their last work. */
export function zoneOf(tree: Octree, cpu: Cpu): number[] {
  const { first, end } = shareOf(summaryOf(tree, ROOT)[WORK]!, cpu.id, cpu.count);
  const zone: number[] = [];
  const visit = (cell: number, before: number) => {
    for (const child of childrenOf(tree, cell)) {
      if (before >= end) return;
      const after = before + summaryOf(tree, child)[WORK]!;
      if (!isBody(child) && after > first) visit(child, before);
      else if (isBody(child) && before >= first) zone.push(bodyOf(child));
      before = after;
    }
  };
  if (first < end) visit(ROOT, 0);
  return zone;
}

export function pullOn(zone: number[], tree: Octree, rootSide: number, cpu: Cpu): Pulled[] {
  const bodyMass = 1 / summaryOf(tree, ROOT)[COUNT]!;
  const visit = (entry: Entry, side: number, group: Pulled[]) => {
    const source = summaryOf(tree, entry);
    const tooNear: Pulled[] = [];
    for (const target of group) {
      const { position, acceleration } = target;
      const x = source[0]! - position[0]!;
      const y = source[1]! - position[1]!;
      const z = source[2]! - position[2]!;
      const squared = x * x + y * y + z * z;
      if (!isBody(entry) && side * side >= OPENING_RATIO * OPENING_RATIO * squared) {
        tooNear.push(target);
        continue;
      }
      // A body meets itself too. Softening makes that pull zero, and its work is never zero.
      const softened = squared + SOFTENING * SOFTENING;
      const strength = (bodyMass * source[COUNT]!) / (softened * Math.sqrt(softened));
      acceleration[0]! += strength * x;
      acceleration[1]! += strength * y;
      acceleration[2]! += strength * z;
      target.work++;
    }
    cpu.compute(
      CYCLES_PER_DISTANCE * group.length + CYCLES_PER_PULL * (group.length - tooNear.length),
    );
    if (tooNear.length === 0) return;
    for (const child of childrenOf(tree, entry)) visit(child, side / 2, tooNear);
  };

  const pulled = zone.map((body) => ({
    body,
    position: summaryOf(tree, entryOf(body)).subarray(0, 3),
    acceleration: new Float64Array(3),
    work: 0,
  }));
  for (let at = 0; at < pulled.length; at += BODIES_PER_WALK)
    visit(ROOT, rootSide, pulled.slice(at, at + BODIES_PER_WALK));
  return pulled;
}
