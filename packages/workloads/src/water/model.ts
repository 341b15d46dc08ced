/**
 * The problem that both the program and its reference solve: our own simple model of water, in
 * ångströms, kcal/mol and atomic masses. Three springs hold a molecule together. Between molecules,
 * all sites feel Coulomb's force and the oxygens a Lennard-Jones force too. Each such force is
 * shifted to reach zero at the cutoff, so that nothing jumps when a pair crosses it.
 */
import { noise } from '../noise.ts';

/** x, y and z of the oxygen, then of each hydrogen. */
export const COORDINATES = 9;
export const MASSES = [16, 1, 1];
export const CHARGES = [-0.82, 0.41, 0.41];
export const COULOMB = 332;
export const WELL_DEPTH = 0.155;
export const DIAMETER = 3.166;
export const SPRINGS = [
  { from: 0, to: 1, length: 1, stiffness: 1000 },
  { from: 0, to: 2, length: 1, stiffness: 1000 },
  { from: 1, to: 2, length: 1.633, stiffness: 300 },
];
/** About half a femtosecond. */
export const TIME_STEP = 0.01;

const LATTICE_SPACING = 3.1;
const LARGEST_CUTOFF = 8;
const HALF_ANGLE = Math.asin(SPRINGS[2]!.length / 2);

export interface Box {
  molecules: number;
  /** The molecules start spread over a cubic lattice with this many places each way. */
  places: number;
  side: number;
  cutoff: number;
}

export function boxFor(molecules: number): Box {
  let places = 1;
  while (places ** 3 < molecules) places++;
  const side = places * LATTICE_SPACING;
  return { molecules, places, side, cutoff: Math.min(LARGEST_CUTOFF, side / 2) };
}

/** Each molecule is a little off its place, and turned about the z axis by its own angle. */
export function initialPosition(index: number, { molecules, places }: Box): number {
  const molecule = Math.floor(index / COORDINATES);
  const site = Math.floor(index / 3) % 3;
  const axis = index % 3;
  const place = Math.floor((molecule * places ** 3) / molecules);
  const line = Math.floor(place / places ** axis) % places;
  const oxygen = LATTICE_SPACING * line + 0.2 * noise(4 * molecule + axis);
  if (site === 0) return oxygen;
  if (axis === 2) return oxygen + Math.cos(HALF_ANGLE);
  const angle = 2 * Math.PI * noise(4 * molecule + 3) + Math.PI * (site + axis / 2);
  return oxygen + Math.sin(HALF_ANGLE) * Math.cos(angle);
}

export const massAt = (index: number) => MASSES[Math.floor(index / 3) % 3]!;

/** Near room temperature. */
export const initialVelocity = (index: number) =>
  (2.7 * noise(-2 - index)) / Math.sqrt(massAt(index));
