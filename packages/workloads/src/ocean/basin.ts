/**
 * The problem that both the program and its reference solve, with constants of our own. In a unit
 * square, the vorticity ζ and the stream function ψ are zero on the shore and obey
 *
 *     ∂ζ/∂t = wind - J(ψ, ζ) - BETA ∂ψ/∂x - DRAG ζ + viscosity ∇²ζ,     ∇²ψ = ζ.
 *
 * A grid has `side` points of open water each way, numbered from 1. Rows run along x.
 */
import { noise } from '../noise.ts';

export const BETA = 2;
export const DRAG = 0.5;
export const V_CYCLES_PER_SOLVE = 2;

/** The time step and the viscosity shrink with the spacing, which keeps Euler's method stable. */
export function scalesOf(side: number) {
  const spacing = 1 / (side + 1);
  return { spacing, timeStep: spacing / 2, viscosity: spacing / 10 };
}

export const windAt = (y: number) => -Math.sin(Math.PI * y);

/** Two gyres, roughened so that every level of the solver has work to do. */
export function initialVorticity(row: number, column: number, side: number): number {
  const angle = Math.PI / (side + 1);
  return Math.sin(2 * angle * row) * Math.sin(angle * column) + noise(row * side + column);
}
