/**
 * Jacobi's iteration for Laplace's equation, on a square whose top edge is held at 1 and the others
 * at 0. Each step writes a fresh grid of cells, a band of rows on each node, and needs no barrier.
 */
import { defineWorkload } from 'floe-dsm';
import { copyOf, requireAgreement } from '../agreement.ts';
import { requireWhole } from '../ranges.ts';
import { shareOf } from '../share.ts';

const CYCLES_PER_POINT = 6;

/** `rows` has one more row than the result, above and below. */
function relax(rows: Float64Array, size: number): Float64Array {
  return rows.subarray(size, -size).map((_, at) => {
    const left = at % size > 0 ? rows[size + at - 1]! : 0;
    const right = at % size < size - 1 ? rows[size + at + 1]! : 0;
    return (rows[at]! + rows[2 * size + at]! + left + right) / 4;
  });
}

/** A band as it is before the first step, between two more rows. */
const initialRows = (first: number, end: number, size: number) =>
  new Float64Array((end - first + 2) * size).fill(1, 0, first === 0 ? size : 0);

const meanOf = (grid: Float64Array) => grid.reduce((sum, value) => sum + value) / grid.length;

export default defineWorkload({
  params: { size: 32, steps: 12 },

  layout(heap, { size, steps }) {
    requireWhole('size', size, 1, 1024);
    requireWhole('steps', steps, 1, 10_000);
    return { grids: Array.from({ length: steps }, () => heap.cells(size * size)) };
  },

  run({ grids }, cpu, { size }) {
    const { first, end } = shareOf(size, cpu.id, cpu.count);
    const rows = initialRows(first, end, size);
    // The rows beyond the square's edges are not in a grid, and never change.
    const [top, bottom] = [Math.max(0, first - 1), Math.min(size, end + 1)];
    const inGrid = rows.subarray((top - first + 1) * size, (bottom - first + 1) * size);
    cpu.startMeasuring();
    for (let step = 0; step < grids.length && first < end; step++) {
      grids[step - 1]?.read(top * size, inGrid);
      cpu.compute(CYCLES_PER_POINT * (end - first) * size);
      grids[step]!.write(first * size, relax(rows, size));
    }
    cpu.stopMeasuring();
    return cpu.id === 0 ? meanOf(copyOf(grids.at(-1)!)) : null;
  },

  verify({ grids }, { size, steps }, output) {
    const rows = initialRows(0, size, size);
    for (let step = 0; step < steps; step++) rows.set(relax(rows, size), size);
    const expected = rows.subarray(size, -size);
    requireAgreement(copyOf(grids.at(-1)!), expected, 0, (at) => `point ${at}`);
    requireAgreement([output ?? NaN], [meanOf(expected)], 0, () => 'the mean');
  },
});
