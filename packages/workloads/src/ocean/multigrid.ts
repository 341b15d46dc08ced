/**
 * Multigrid for ∇²solution = source. Each grid has half as many points each way as the one before,
 * spread evenly over the same square. Their points need not coincide, and so any size will do.
 */
import type { Cpu, Heap } from 'floe-dsm';
import { allocateField, fill, gather, subgridOf, type Field } from './field.ts';
import { Patch, pointsIn, withBorder } from './patch.ts';

export interface Level {
  side: number;
  solution: Field;
  source: Field;
}

/** A smaller subgrid would be all border, so the coarsest grids are left to fewer nodes. */
const LEAST_COARSE_SIDE = 8;
const CYCLES_PER_RELAXATION = 6;
const CYCLES_PER_TRANSFER = 14;

/** From the finest grid down to a single point. */
export function allocateLevels(heap: Heap, finest: number, nodes: number): Level[] {
  const levels = [];
  for (let side = finest; side >= 1; side >>= 1) {
    const field = () => allocateField(heap, side, nodes, side === finest ? 1 : LEAST_COARSE_SIDE);
    levels.push({ side, solution: field(), source: field() });
  }
  return levels;
}

/** Improves the solution on the first of `levels`. Every node calls it. */
export function vCycle([level, ...coarser]: Level[], cpu: Cpu): void {
  const fine = level!;
  const coarse = coarser[0];
  const endPhase = () => {
    if (fine.solution.length > 1) cpu.barrier();
  };
  const smooth = () => {
    for (const colour of [0, 1]) {
      relax(fine, colour, cpu);
      endPhase();
    }
  };

  smooth();
  if (!coarse) return;
  restrict(fine, coarse, cpu);
  endPhase();
  vCycle(coarser, cpu);
  // Node 0 went through the coarser levels alone, and the others have yet to wait for it.
  if (coarse.solution.length === 1) endPhase();
  prolong(coarse, fine, cpu);
  endPhase();
  smooth();
}

/**
 * Half a sweep of red-black Gauss-Seidel. A neighbour may read the border while it is written, but
 * uses only the points of the other colour, which are stored unchanged.
 */
function relax({ side, solution, source }: Level, colour: number, cpu: Cpu): void {
  const own = subgridOf(solution, cpu.id);
  if (!own) return;
  const values = gather(solution, withBorder(own.area));
  const sources = gather(source, own.area);
  cpu.compute((CYCLES_PER_RELAXATION * pointsIn(own.area)) / 2);
  fill(own, (row, column) =>
    (row + column) % 2 === colour
      ? (values.sumAround(row, column) - sources.at(row, column) / (side + 1) ** 2) / 4
      : values.at(row, column),
  );
}

/** Makes the coarse source a weighted mean of the fine residual, and clears the coarse solution. */
function restrict(fine: Level, coarse: Level, cpu: Cpu): void {
  const own = subgridOf(coarse.source, cpu.id);
  if (!own) return;
  const ratio = (fine.side + 1) / (coarse.side + 1);
  // The fine lines that lie strictly between a coarse line's two neighbours.
  const firstNear = (line: number) =>
    Math.floor(((line - 1) * (fine.side + 1)) / (coarse.side + 1)) + 1;
  const endNear = (line: number) => Math.ceil(((line + 1) * (fine.side + 1)) / (coarse.side + 1));
  const weight = (fineLine: number, line: number) => 1 - Math.abs(fineLine / ratio - line);

  const { top, bottom, left, right } = own.area;
  const near = {
    top: firstNear(top),
    bottom: endNear(bottom - 1),
    left: firstNear(left),
    right: endNear(right - 1),
  };
  const values = gather(fine.solution, withBorder(near));
  const sources = gather(fine.source, near);
  const residual = Patch.of(
    near,
    (row, column) => sources.at(row, column) - values.curvature(row, column) * (fine.side + 1) ** 2,
  );
  cpu.compute(CYCLES_PER_TRANSFER * pointsIn(near));
  fill(own, (row, column) => {
    const [rowsEnd, columnsEnd] = [endNear(row), endNear(column)];
    let sum = 0;
    for (let y = firstNear(row); y < rowsEnd; y++) {
      for (let x = firstNear(column); x < columnsEnd; x++)
        sum += weight(y, row) * weight(x, column) * residual.at(y, x);
    }
    return sum / ratio ** 2;
  });
  fill(subgridOf(coarse.solution, cpu.id)!, () => 0);
}

/** Adds the coarse solution, interpolated bilinearly, to the fine one. */
function prolong(coarse: Level, fine: Level, cpu: Cpu): void {
  const own = subgridOf(fine.solution, cpu.id);
  if (!own) return;
  const placeOf = (line: number) => (line * (coarse.side + 1)) / (fine.side + 1);
  const { top, bottom, left, right } = own.area;
  const correction = gather(coarse.solution, {
    top: Math.floor(placeOf(top)),
    bottom: Math.floor(placeOf(bottom - 1)) + 2,
    left: Math.floor(placeOf(left)),
    right: Math.floor(placeOf(right - 1)) + 2,
  });
  const alongRow = (row: number, x: number) =>
    mix(correction.at(row, Math.floor(x)), correction.at(row, Math.floor(x) + 1), x % 1);
  const values = gather(fine.solution, own.area);
  cpu.compute(CYCLES_PER_TRANSFER * pointsIn(own.area));
  fill(own, (row, column) => {
    const y = placeOf(row);
    const x = placeOf(column);
    const above = Math.floor(y);
    return values.at(row, column) + mix(alongRow(above, x), alongRow(above + 1, x), y % 1);
  });
}

const mix = (from: number, to: number, fraction: number) => from + fraction * (to - from);
