/** The problem that both the program and its reference solve: equal bodies of total mass 1, G = 1. */
import { noise } from '../noise.ts';

export type Vector = [number, number, number];

export const TIME_STEP = 0.025;
export const SOFTENING = 0.05;
/**
 * A cell acts as one mass if its side is less than this times the distance to its centre of mass.
 * Below 1/√3, no cell can act so on a body inside it.
 */
export const OPENING_RATIO = 0.5;

/** Leaving out the farthest bodies keeps the tree's root from being almost all empty. */
const MASS_KEPT = 0.95;

/** A body of a Plummer sphere, moving in any direction at the typical speed for its radius. */
export function initialBody(body: number): { position: Vector; velocity: Vector } {
  const draw = (which: number) => noise(5 * body + which) + 0.5;
  const pointOnSphere = (length: number, which: number): Vector => {
    const height = 2 * draw(which) - 1;
    const angle = 2 * Math.PI * draw(which + 1);
    const ring = length * Math.sqrt(1 - height ** 2);
    return [ring * Math.cos(angle), ring * Math.sin(angle), length * height];
  };
  const radius = ((MASS_KEPT * (1 - draw(0))) ** (-2 / 3) - 1) ** -0.5;
  const speed = Math.sqrt(0.5 / Math.hypot(1, radius));
  return { position: pointOnSphere(radius, 1), velocity: pointOnSphere(speed, 3) };
}
