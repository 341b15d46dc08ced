/** The forces within and between molecules, summed in a node's private memory. */
import { CHARGES, COORDINATES, COULOMB, DIAMETER, SPRINGS, WELL_DEPTH, type Box } from './model.ts';

/** No hydrogen strays this far from its oxygen. */
const MOLECULE_RADIUS = 1.5;
const QUANTA = 2 ** 28;

/** Sums of such values are exact up to 2²⁵, so the order in which nodes add them cannot show. */
export const quantised = (value: number) => Math.round(value * QUANTA) / QUANTA;

export class Interactions {
  readonly forces: Float64Array;
  energy = 0;
  /** How many pairs of sites have been near enough to act on each other. */
  sitePairs = 0;
  /** Kept from `separate` for `repel`, so that the inner loop allocates nothing. */
  private readonly offset = new Float64Array(3);
  private readonly wellAtCutoff: number;
  private readonly wellForceAtCutoff: number;

  constructor(
    private readonly positions: Float64Array,
    private readonly box: Box,
  ) {
    this.forces = new Float64Array(positions.length);
    this.wellAtCutoff = well(box.cutoff);
    this.wellForceAtCutoff = wellForce(box.cutoff);
  }

  addWithin(molecule: number): void {
    for (const { from, to, length, stiffness } of SPRINGS) {
      const a = COORDINATES * molecule + 3 * from;
      const b = COORDINATES * molecule + 3 * to;
      const distance = this.separate(a, b);
      const stretch = distance - length;
      this.repel(a, b, (-stiffness * stretch) / distance, (stiffness * stretch ** 2) / 2);
    }
  }

  addBetween(one: number, other: number): void {
    const { cutoff } = this.box;
    if (this.separate(COORDINATES * one, COORDINATES * other) > cutoff + 2 * MOLECULE_RADIUS)
      return;
    for (let from = 0; from < 3; from++) {
      for (let to = 0; to < 3; to++) {
        const a = COORDINATES * one + 3 * from;
        const b = COORDINATES * other + 3 * to;
        const distance = this.separate(a, b);
        if (distance >= cutoff) continue;
        const charge = COULOMB * CHARGES[from]! * CHARGES[to]!;
        let force = charge * (1 / distance ** 2 - 1 / cutoff ** 2);
        let energy = (charge * (1 - distance / cutoff) ** 2) / distance;
        if (from === 0 && to === 0) {
          force += wellForce(distance) - this.wellForceAtCutoff;
          energy +=
            well(distance) - this.wellAtCutoff + (distance - cutoff) * this.wellForceAtCutoff;
        }
        this.repel(a, b, force / distance, energy);
      }
    }
  }

  /** The distance to site `a` from the nearest image of site `b`. */
  private separate(a: number, b: number): number {
    const { positions, offset, box } = this;
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const apart = positions[a + axis]! - positions[b + axis]!;
      offset[axis] = apart - box.side * Math.round(apart / box.side);
      squared += offset[axis]! ** 2;
    }
    return Math.sqrt(squared);
  }

  private repel(a: number, b: number, forcePerLength: number, energy: number): void {
    for (let axis = 0; axis < 3; axis++) {
      const force = quantised(forcePerLength * this.offset[axis]!);
      this.forces[a + axis]! += force;
      this.forces[b + axis]! -= force;
    }
    this.energy += quantised(energy);
    this.sitePairs++;
  }
}

function well(distance: number): number {
  const sixth = (DIAMETER / distance) ** 6;
  return 4 * WELL_DEPTH * sixth * (sixth - 1);
}

function wellForce(distance: number): number {
  const sixth = (DIAMETER / distance) ** 6;
  return (24 * WELL_DEPTH * sixth * (2 * sixth - 1)) / distance;
}
