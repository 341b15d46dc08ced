/**
 * A one-dimensional complex FFT by the six-step method (David H. Bailey, "FFTs in External or
 * Hierarchical Memory"). The points form a matrix, and each node owns a band of its rows. As in
 * SPLASH-2, all communication is in the three transposes, where every node reads from every other.
 */
import { defineWorkload, type Cpu, type SharedArray } from 'floe-dsm';
import { noise, noiseWord } from '../noise.ts';
import { requirePowerOfTwo } from '../ranges.ts';
import { shareOf } from '../share.ts';

/** Row by row, with each real part followed by its imaginary part. */
interface Matrix {
  cells: SharedArray<Float64Array>;
  rows: number;
  columns: number;
}

const CYCLES_PER_BUTTERFLY = 10;
const CHECKED_BINS = 8;

export default defineWorkload({
  memory: 'mutable',
  params: { points: 65_536 },

  layout(heap, { points }) {
    requirePowerOfTwo('points', points, 4, 2 ** 26);
    return { signal: heap.f64(2 * points), spectrum: heap.f64(2 * points) };
  },

  run({ signal, spectrum }, cpu, { points }) {
    const rows = 2 ** Math.floor(Math.log2(points) / 2);
    const wide = (cells: Matrix['cells']): Matrix => ({ cells, rows, columns: points / rows });
    const tall = (cells: Matrix['cells']): Matrix => ({
      cells,
      rows: points / rows,
      columns: rows,
    });

    const { first, end } = shareOf(rows, cpu.id, cpu.count);
    const start = (2 * first * points) / rows;
    signal.write(
      start,
      new Float64Array((2 * (end - first) * points) / rows).map((_, at) => noise(start + at)),
    );
    cpu.barrier();
    cpu.startMeasuring();

    transpose(wide(signal), tall(spectrum), cpu);
    transformRows(tall(spectrum), cpu, points);
    cpu.barrier();
    transpose(tall(spectrum), wide(signal), cpu);
    transformRows(wide(signal), cpu);
    cpu.barrier();
    transpose(wide(signal), tall(spectrum), cpu);
    cpu.barrier();

    cpu.stopMeasuring();
    return cpu.id === 0 ? { points, firstBin: [spectrum.get(2), spectrum.get(3)] } : undefined;
  },

  /**
   * Evaluates the definition of the transform directly, both ways. A bin depends on every input,
   * and an input recovered from the spectrum depends on every bin, so no wrong bin can hide.
   */
  verify({ spectrum }, { points }) {
    const input = new Float64Array(2 * points).map((_, at) => noise(at));
    const output = new Float64Array(2 * points);
    spectrum.read(0, output);
    const roots = rootsOfUnity(points, points);
    for (let check = 0; check < CHECKED_BINS; check++) {
      const index = noiseWord(check) % points;
      expectSum(`bin ${index}`, directSum(input, roots, index), output, index, 1);
      expectSum(
        `point ${index} of the inverse`,
        directSum(output, roots, points - index),
        input,
        index,
        points,
      );
    }
  },
});

/** Each node fills its own rows of `to`. It starts at its own band, so that they do not all queue. */
function transpose(from: Matrix, to: Matrix, cpu: Cpu): void {
  const { first, end } = shareOf(to.rows, cpu.id, cpu.count);
  if (first === end) return;
  const piece = new Float64Array(2 * (end - first));
  const band = new Float64Array(piece.length * to.columns);
  const ownRow = shareOf(from.rows, cpu.id, cpu.count).first;
  for (let step = 0; step < from.rows; step++) {
    const row = (ownRow + step) % from.rows;
    from.cells.read(2 * (row * from.columns + first), piece);
    for (let column = 0; column < end - first; column++) {
      band[2 * (column * to.columns + row)] = piece[2 * column]!;
      band[2 * (column * to.columns + row) + 1] = piece[2 * column + 1]!;
    }
  }
  to.cells.write(2 * first * to.columns, band);
}

/** Transforms the node's rows and, given the size of the whole problem, applies its twiddle factors. */
function transformRows({ cells, rows, columns }: Matrix, cpu: Cpu, twiddlePoints?: number): void {
  const { first, end } = shareOf(rows, cpu.id, cpu.count);
  const roots = rootsOfUnity(columns, columns / 2);
  const values = new Float64Array(2 * columns);
  for (let row = first; row < end; row++) {
    cells.read(2 * row * columns, values);
    transform(values, roots);
    for (let column = 0; twiddlePoints && column < columns; column++) {
      const angle = (-2 * Math.PI * row * column) / twiddlePoints;
      rotate(values, column, Math.cos(angle), Math.sin(angle));
    }
    cpu.compute((CYCLES_PER_BUTTERFLY * columns * Math.log2(columns)) / 2);
    cells.write(2 * row * columns, values);
  }
}

/** An in-place radix-2 FFT. */
function transform(values: Float64Array, roots: Float64Array): void {
  const length = values.length / 2;
  for (let index = 1, reversed = 0; index < length; index++) {
    let bit = length >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed |= bit;
    for (let part = 0; index < reversed && part < 2; part++) {
      const held = values[2 * index + part]!;
      values[2 * index + part] = values[2 * reversed + part]!;
      values[2 * reversed + part] = held;
    }
  }
  for (let half = 1; half < length; half *= 2) {
    for (let start = 0; start < length; start += 2 * half) {
      for (let low = start; low < start + half; low++) {
        const root = ((low - start) * length) / half;
        rotate(values, low + half, roots[root]!, roots[root + 1]!);
        for (let at = 2 * low; at < 2 * low + 2; at++) {
          const turned = values[at + 2 * half]!;
          values[at + 2 * half] = values[at]! - turned;
          values[at]! += turned;
        }
      }
    }
  }
}

function rotate(values: Float64Array, index: number, cos: number, sin: number): void {
  const real = values[2 * index]!;
  const imaginary = values[2 * index + 1]!;
  values[2 * index] = real * cos - imaginary * sin;
  values[2 * index + 1] = real * sin + imaginary * cos;
}

function rootsOfUnity(order: number, count: number): Float64Array {
  return new Float64Array(2 * count).map((_, at) =>
    (at % 2 ? Math.sin : Math.cos)((-2 * Math.PI * (at >> 1)) / order),
  );
}

function directSum(values: Float64Array, roots: Float64Array, frequency: number): [number, number] {
  const points = values.length / 2;
  let real = 0;
  let imaginary = 0;
  for (
    let at = 0, root = 0;
    at < 2 * points;
    at += 2, root = (root + 2 * frequency) % (2 * points)
  ) {
    real += values[at]! * roots[root]! - values[at + 1]! * roots[root + 1]!;
    imaginary += values[at]! * roots[root + 1]! + values[at + 1]! * roots[root]!;
  }
  return [real, imaginary];
}

function expectSum(
  what: string,
  [real, imaginary]: [number, number],
  values: Float64Array,
  index: number,
  scale: number,
) {
  const error = Math.hypot(
    real - scale * values[2 * index]!,
    imaginary - scale * values[2 * index + 1]!,
  );
  if (!(error < 1e-9 * Math.sqrt((scale * values.length) / 2)))
    throw new Error(`${what} is out by ${error}`);
}
