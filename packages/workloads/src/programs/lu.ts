/**
 * Blocked LU factorisation of a dense matrix, without pivoting. As in SPLASH-2's contiguous
 * version, each tile lies in one piece and the tiles are scattered over a grid of nodes. Only a
 * tile's owner writes it, and the tiles of the current row and column are read by many.
 */
import { defineWorkload, type SharedArray } from 'floe-dsm';
import { noise } from '../noise.ts';
import { requireWhole } from '../ranges.ts';
import { squarestFactor } from '../share.ts';

/** A multiply and an add. */
const CYCLES_PER_STEP = 2;

/** The diagonal outweighs the rest of its row, which is what makes pivoting unnecessary. */
function entry(row: number, column: number, size: number): number {
  if (row >= size || column >= size) return row === column ? 1 : 0;
  return noise(row * size + column) + (row === column ? size : 0);
}

export default defineWorkload({
  memory: 'mutable',
  params: { size: 256, tile: 16 },

  /** A size that is no multiple of the tile is padded with the identity. */
  layout(heap, { size, tile }) {
    requireWhole('size', size, 1, 16_384);
    requireWhole('tile', tile, 1, 256);
    return { matrix: heap.f64((Math.ceil(size / tile) * tile) ** 2) };
  },

  run({ matrix }, cpu, { size, tile }) {
    const tiles = Math.ceil(size / tile);
    const { load, store } = tilesOf(matrix, tiles, tile);
    const gridRows = squarestFactor(cpu.count);
    const owns = (row: number, column: number) =>
      (row % gridRows) + gridRows * (column % (cpu.count / gridRows)) === cpu.id;
    const [own, left, above] = [0, 1, 2].map(() => new Float64Array(tile * tile)) as [
      Float64Array,
      Float64Array,
      Float64Array,
    ];

    const update = (row: number, column: number, steps: number, change: () => void) => {
      if (!owns(row, column)) return;
      load(row, column, own);
      change();
      cpu.compute(CYCLES_PER_STEP * steps);
      store(row, column, own);
    };

    for (let row = 0; row < tiles; row++) {
      for (let column = 0; column < tiles; column++) {
        if (!owns(row, column)) continue;
        store(
          row,
          column,
          own.map((_, at) =>
            entry(row * tile + Math.floor(at / tile), column * tile + (at % tile), size),
          ),
        );
      }
    }
    cpu.barrier();
    cpu.startMeasuring();

    for (let step = 0; step < tiles; step++) {
      update(step, step, tile ** 3 / 3, () => factor(own, tile));
      cpu.barrier();
      for (let other = step + 1; other < tiles; other++) {
        update(other, step, tile ** 3 / 2, () => divideByUpper(own, load(step, step, above), tile));
        update(step, other, tile ** 3 / 2, () => divideByLower(own, load(step, step, left), tile));
      }
      cpu.barrier();
      for (let row = step + 1; row < tiles; row++) {
        for (let column = step + 1; column < tiles; column++) {
          update(row, column, tile ** 3, () =>
            subtractProduct(own, load(row, step, left), load(step, column, above), tile),
          );
        }
      }
    }
    cpu.barrier();

    cpu.stopMeasuring();
    if (cpu.id !== 0) return undefined;
    let logDeterminant = 0;
    for (let at = 0; at < size; at++)
      logDeterminant += Math.log(matrix.get(indexOf(at, at, tiles, tile)));
    return { size, logDeterminant };
  },

  /** Multiplies a vector by the two factors, and by the matrix that they came from. */
  verify({ matrix }, { size, tile }) {
    const factors = new Float64Array(matrix.length);
    matrix.read(0, factors);
    const factorAt = (row: number, column: number) =>
      factors[indexOf(row, column, Math.ceil(size / tile), tile)]!;
    const dot = (
      vector: Float64Array,
      first: number,
      end: number,
      weight: (column: number) => number,
    ) => {
      let sum = 0;
      for (let column = first; column < end; column++) sum += weight(column) * vector[column]!;
      return sum;
    };
    const vector = new Float64Array(size).map((_, at) => 1.5 + noise(-2 - at));
    const upper = vector.map((_, row) => dot(vector, row, size, (column) => factorAt(row, column)));
    for (let row = 0; row < size; row++) {
      const product = upper[row]! + dot(upper, 0, row, (column) => factorAt(row, column));
      const error = Math.abs(product - dot(vector, 0, size, (column) => entry(row, column, size)));
      if (!(error < 1e-11 * size)) throw new Error(`row ${row} of L·U is out by ${error}`);
    }
  },
});

function indexOf(row: number, column: number, tiles: number, tile: number): number {
  const start = (Math.floor(row / tile) * tiles + Math.floor(column / tile)) * tile * tile;
  return start + (row % tile) * tile + (column % tile);
}

function tilesOf(matrix: SharedArray<Float64Array>, tiles: number, tile: number) {
  const start = (row: number, column: number) => (row * tiles + column) * tile * tile;
  return {
    load: (row: number, column: number, into: Float64Array) => {
      matrix.read(start(row, column), into);
      return into;
    },
    store: (row: number, column: number, from: Float64Array) =>
      matrix.write(start(row, column), from),
  };
}

/** Takes a multiple of one row of `from` from a row of `into`, starting at column `first`. */
function subtractRow(
  into: Float64Array,
  row: number,
  from: Float64Array,
  source: number,
  times: number,
  first: number,
  n: number,
) {
  for (let column = first; column < n; column++)
    into[row * n + column]! -= times * from[source * n + column]!;
}

/** Leaves L, whose diagonal is ones, below the diagonal, and U on and above it. */
function factor(tile: Float64Array, n: number): void {
  for (let pivot = 0; pivot < n; pivot++) {
    for (let row = pivot + 1; row < n; row++) {
      subtractRow(
        tile,
        row,
        tile,
        pivot,
        (tile[row * n + pivot]! /= tile[pivot * n + pivot]!),
        pivot + 1,
        n,
      );
    }
  }
}

function divideByUpper(tile: Float64Array, diagonal: Float64Array, n: number): void {
  for (let row = 0; row < n; row++) {
    for (let pivot = 0; pivot < n; pivot++) {
      subtractRow(
        tile,
        row,
        diagonal,
        pivot,
        (tile[row * n + pivot]! /= diagonal[pivot * n + pivot]!),
        pivot + 1,
        n,
      );
    }
  }
}

function divideByLower(tile: Float64Array, diagonal: Float64Array, n: number): void {
  for (let row = 1; row < n; row++) {
    for (let pivot = 0; pivot < row; pivot++)
      subtractRow(tile, row, tile, pivot, diagonal[row * n + pivot]!, 0, n);
  }
}

function subtractProduct(
  tile: Float64Array,
  left: Float64Array,
  above: Float64Array,
  n: number,
): void {
  for (let row = 0; row < n; row++) {
    for (let inner = 0; inner < n; inner++)
      subtractRow(tile, row, above, inner, left[row * n + inner]!, 0, n);
  }
}
