/**
 * Each cell of a square is the sum of those above it, to its left and between the two, which makes
 * the Delannoy numbers. Rows are dealt out in turn, so every value crosses to another node, and the
 * reads alone keep each row behind the one above it.
 */
import { defineWorkload } from 'floe-dsm';
import { copyOf, requireAgreement } from '../agreement.ts';
import { requireWhole } from '../ranges.ts';

const MODULUS = 1_000_000_007;

export default defineWorkload({
  params: { size: 64, work: 200, prefetch: true },

  layout(heap, { size, work }) {
    requireWhole('size', size, 1, 1024);
    requireWhole('work', work, 0, 1e9);
    return { grid: heap.cells(size * size) };
  },

  run({ grid }, cpu, { size, work, prefetch }) {
    for (let row = cpu.id; row < size; row += cpu.count) {
      if (prefetch && row > 0) grid.prefetch((row - 1) * size, size);
      let [left, diagonal] = [0, row === 0 ? 1 : 0];
      for (let column = 0; column < size; column++) {
        const above = row === 0 ? 0 : grid.get((row - 1) * size + column);
        cpu.compute(work);
        left = (above + left + diagonal) % MODULUS;
        diagonal = above;
        grid.set(row * size + column, left);
      }
    }
    return cpu.id === 0 ? grid.get(size * size - 1) : null;
  },

  verify({ grid }, { size }, output) {
    const expected = new Float64Array(size * size).fill(1);
    for (let at = size; at < expected.length; at++) {
      if (at % size > 0)
        expected[at] =
          (expected[at - size]! + expected[at - 1]! + expected[at - size - 1]!) % MODULUS;
    }
    requireAgreement(copyOf(grid), expected, 0, (at) => `grid[${at}]`);
    requireAgreement([output ?? NaN], expected.subarray(-1), 0, () => 'the output');
  },
});
