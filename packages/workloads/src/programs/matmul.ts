/**
 * C = A × B, with a task for each tile of C. Each band of A and C starts on one node, and a task
 * asks to be near its tile of C, and so its band of A. Matrices are stored tile by tile.
 */
import { defineTasks, type Continuation } from 'floe-dsm';
import { copyOf, requireAgreement } from '../agreement.ts';
import { noiseWord } from '../noise.ts';
import { requireWhole } from '../ranges.ts';

/** A multiply and an add. */
const CYCLES_PER_STEP = 2;

interface Shape {
  size: number;
  tile: number;
}

const tileAt = ({ size, tile }: Shape, row: number, column: number) =>
  (row * size + column * tile) * tile;

const elementAt = (shape: Shape, row: number, column: number) =>
  tileAt(shape, Math.floor(row / shape.tile), Math.floor(column / shape.tile)) +
  (row % shape.tile) * shape.tile +
  (column % shape.tile);

/** Small whole numbers, so that every sum is exact in whatever order it is taken. */
const input = (matrix: 'a' | 'b', index: number) =>
  (noiseWord(2 * index + Number(matrix === 'b')) % 19) - 9;

function multiplyAdd(sum: Float64Array, left: Float64Array, right: Float64Array, tile: number) {
  for (let i = 0; i < tile; i++)
    for (let k = 0; k < tile; k++)
      for (let j = 0; j < tile; j++)
        sum[i * tile + j]! += left[i * tile + k]! * right[k * tile + j]!;
}

export default defineTasks({
  params: { size: 128, tile: 16, near: true },

  layout(heap, { size, tile }) {
    requireWhole('size', size, 1, 1024);
    requireWhole('tile', tile, Math.ceil(size / 128), size);
    if (size % tile !== 0) throw new Error(`--tile must divide --size, and ${tile} does not`);
    return { a: heap.f64(size ** 2), b: heap.f64(size ** 2), c: heap.f64(size ** 2) };
  },

  setUp({ a, b, c }, cpu, params) {
    const { size, tile } = params;
    for (let row = cpu.id; row < size / tile; row += cpu.count) {
      const start = tileAt(params, row, 0);
      const band = (matrix: 'a' | 'b') =>
        Float64Array.from({ length: size * tile }, (_, at) => input(matrix, start + at));
      a.write(start, band('a'));
      b.write(start, band('b'));
      c.write(start, new Float64Array(size * tile));
    }
  },

  threads: {
    multiply: {
      arity: 1,
      run([result]: [Continuation], task) {
        const { shared, params } = task;
        const tiles = params.size / params.tile;
        let rest = result;
        for (let column = 0; column < tiles; column++) {
          for (let row = 0; row < tiles; row++) {
            const [left, right, sum] = task.create('add');
            const options = params.near
              ? { near: [shared.c, tileAt(params, row, column)] as const }
              : {};
            task.apply(sum!, rest);
            task.spawn('tile', [row, column, left], options);
            rest = right!;
          }
        }
        task.apply(rest, 0);
      },
    },
    tile: {
      arity: 3,
      run([row, column, result]: [number, number, Continuation], task) {
        const { shared, params } = task;
        const { size, tile } = params;
        const blank = () => new Float64Array(tile * tile);
        const [sum, left, right] = [blank(), blank(), blank()];
        for (let step = 0; step < size / tile; step++) {
          shared.a.read(tileAt(params, row, step), left);
          shared.b.read(tileAt(params, step, column), right);
          multiplyAdd(sum, left, right, tile);
          task.compute(CYCLES_PER_STEP * tile ** 3);
        }
        shared.c.write(tileAt(params, row, column), sum);
        task.apply(
          result,
          sum.reduce((total, element) => total + element),
        );
      },
    },
    add: {
      arity: 3,
      run: ([left, right, result]: [number, number, Continuation], task) =>
        task.apply(result, left + right),
    },
  },

  /** The output is the sum of C's elements. */
  main: () => ['multiply'],

  verify({ c }, params, output: number) {
    const { size } = params;
    const byRows = (valueAt: (index: number) => number) =>
      Float64Array.from({ length: size ** 2 }, (_, at) =>
        valueAt(elementAt(params, Math.floor(at / size), at % size)),
      );
    const [a, b] = [byRows((at) => input('a', at)), byRows((at) => input('b', at))];
    const [expected, found] = [new Float64Array(size ** 2), copyOf(c)];
    multiplyAdd(expected, a, b, size);
    const nameOf = (at: number) => `C[${Math.floor(at / size)}][${at % size}]`;
    requireAgreement(
      byRows((at) => found[at]!),
      expected,
      0,
      nameOf,
    );
    const total = expected.reduce((sum, element) => sum + element);
    if (output !== total) throw new Error(`the elements add up to ${output}, not ${total}`);
  },
});
