/**
 * The same run on whole private grids, shore included, with none of the parallel solver's code. It
 * repeats the V-cycles because an exact solver would prove less: multigrid corrects a stale read
 * along with every other error, and only the same iteration shows what is left of it.
 */
import { BETA, DRAG, initialVorticity, scalesOf, V_CYCLES_PER_SOLVE, windAt } from './basin.ts';

const emptyGrid = (size: number) => new Float64Array(size * size);

function overWater(size: number, visit: (at: number, row: number, column: number) => void): void {
  for (let row = 1; row < size - 1; row++) {
    for (let column = 1; column < size - 1; column++) visit(row * size + column, row, column);
  }
}

function laplacian(grid: Float64Array, at: number, size: number): number {
  const around = grid[at - 1]! + grid[at + 1]! + grid[at - size]! + grid[at + size]!;
  return (around - 4 * grid[at]!) * (size - 1) ** 2;
}

export function simulateSequentially(size: number, steps: number) {
  const { spacing, timeStep, viscosity } = scalesOf(size - 2);
  const stream = emptyGrid(size);
  const vorticity = emptyGrid(size);
  const byX = (grid: Float64Array, at: number) => (grid[at + 1]! - grid[at - 1]!) / (2 * spacing);
  const byY = (grid: Float64Array, at: number) =>
    (grid[at + size]! - grid[at - size]!) / (2 * spacing);

  overWater(size, (at, row, column) => (vorticity[at] = initialVorticity(row, column, size - 2)));
  for (let step = 0; ; step++) {
    for (let cycle = 0; cycle < V_CYCLES_PER_SOLVE; cycle++) improve(stream, vorticity, size);
    if (step === steps) return { stream, vorticity };
    const old = vorticity.slice();
    overWater(size, (at, row) => {
      const carried = byY(stream, at) * byX(old, at) - byX(stream, at) * (byY(old, at) + BETA);
      const friction = viscosity * laplacian(old, at, size) - DRAG * old[at]!;
      vorticity[at]! += timeStep * (windAt(row * spacing) + carried + friction);
    });
  }
}

/** How far ∇²ψ is from ζ, as a fraction of ζ, in the Euclidean norm. */
export function relativeResidual(stream: Float64Array, vorticity: Float64Array, size: number) {
  let error = 0;
  let whole = 0;
  overWater(size, (at) => {
    error += (vorticity[at]! - laplacian(stream, at, size)) ** 2;
    whole += vorticity[at]! ** 2;
  });
  return Math.sqrt(error / whole);
}

function improve(guess: Float64Array, source: Float64Array, size: number): void {
  const residualAt = (at: number) => source[at]! - laplacian(guess, at, size);
  const sweep = () => {
    for (let parity = 0; parity < 2; parity++) {
      overWater(size, (at, row, column) => {
        if (((row ^ column) & 1) === parity) guess[at]! -= residualAt(at) / (2 * size - 2) ** 2;
      });
    }
  };

  sweep();
  if (size === 3) return;
  const coarseSize = (size >> 1) + 1;
  const scale = (coarseSize - 1) / (size - 1);
  // Restriction scatters by the same links through which prolongation gathers.
  const overLinks = (visit: (fine: number, coarse: number, weight: number) => void) =>
    overWater(size, (at, row, column) => {
      const down = (row * scale) % 1;
      const across = (column * scale) % 1;
      const corner = Math.floor(row * scale) * coarseSize + Math.floor(column * scale);
      visit(at, corner, (1 - down) * (1 - across));
      visit(at, corner + 1, (1 - down) * across);
      visit(at, corner + coarseSize, down * (1 - across));
      visit(at, corner + coarseSize + 1, down * across);
    });
  const defect = emptyGrid(coarseSize);
  const correction = emptyGrid(coarseSize);
  overLinks((fine, coarse, weight) => (defect[coarse]! += weight * scale ** 2 * residualAt(fine)));
  improve(correction, defect, coarseSize);
  overLinks((fine, coarse, weight) => (guess[fine]! += weight * correction[coarse]!));
  sweep();
}
