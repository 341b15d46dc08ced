/** Runs programs on one processor with plain arrays for memory, where a write can be made to fail. */
import { describe, expect, test } from 'vitest';
import { copyOf } from './agreement.ts';
import barnes from './programs/barnes.ts';
import ocean from './programs/ocean.ts';
import water from './programs/water.ts';

const nothing = () => {};
const CPU = {
  id: 0,
  count: 1,
  barrier: nothing,
  compute: nothing,
  startMeasuring: nothing,
  stopMeasuring: nothing,
};

/** Of the writes that change floating-point data, number `lost` leaves one element as it was. */
function runAlone(workload, params, lost = -1) {
  let writes = 0;
  const arrayOf = (Type) => (length) => {
    const cells = new Type(length);
    const write = (start, from) => {
      const changes = [...from.keys()].filter(
        (at) => Math.abs(from[at] - cells[start + at]) > 1e-9,
      );
      const victim = start + changes[changes.length >> 1];
      const old = cells[victim];
      cells.set(from, start);
      if (Type === Float64Array && changes.length > 0 && writes++ === lost) cells[victim] = old;
    };
    return {
      length,
      write,
      read: (start, into) => into.set(cells.subarray(start, start + into.length)),
      get: (at) => cells[at],
      set: (at, value) => write(at, [value]),
      add: (at, amount) => (cells[at] += amount) - amount,
    };
  };
  const lock = () => ({ acquire: nothing, release: nothing });
  const locks = (length) => Array.from({ length }, lock);
  const heap = { f64: arrayOf(Float64Array), i32: arrayOf(Int32Array), lock, locks };
  const shared = workload.layout(heap, params, 1);
  const output = workload.run(shared, CPU, params);
  return { shared, writes, verify: () => workload.verify(shared, params, output) };
}

describe.each([
  {
    name: 'ocean',
    workload: ocean,
    params: { size: 21, steps: 2 },
    results: ({ levels: [finest] }) => [finest.solution[0].cells, finest.source[0].cells],
    sizes: { size: [4, 5, 6, 7, 32, 33, 34] },
  },
  {
    name: 'barnes',
    workload: barnes,
    params: { bodies: 24, steps: 2 },
    results: ({ tree, motions }) => [tree.bodySummaries, motions],
    sizes: { bodies: [1, 2, 3, 9, 100] },
  },
  {
    name: 'water',
    workload: water,
    params: { molecules: 30, steps: 3 },
    results: ({ positions, velocities, energies }) => [positions, velocities, energies],
    sizes: { molecules: [2, 3, 8, 9, 28] },
  },
])('$name', ({ workload, params, results, sizes }) => {
  const [[parameter, values]] = Object.entries(sizes);

  test.each(values)(`passes with --${parameter} %i`, (value) => {
    expect(runAlone(workload, { ...params, [parameter]: value }).verify).not.toThrow();
  });

  test('refuses a size below its least', () => {
    expect(() => runAlone(workload, { ...params, [parameter]: values[0] - 1 })).toThrow(
      `--${parameter} must be a whole number from ${values[0]} to`,
    );
  });

  // Some writes are replaced before anything reads them, and losing one of those does no harm.
  test('fails after any one lost write that leaves a trace in the result', () => {
    const resultOf = ({ shared }) => results(shared).map(copyOf).join();
    const sound = runAlone(workload, params);
    const outcomes = Array.from({ length: sound.writes }, (_, lost) => {
      try {
        const run = runAlone(workload, params, lost);
        if (resultOf(run) === resultOf(sound)) return 'harmless';
        run.verify();
        return 'missed';
      } catch (error) {
        expect(error.message).toMatch(/, not |residual|direct sums|octree/);
        return 'caught';
      }
    });
    expect(outcomes).not.toContain('missed');
    expect(outcomes.filter((outcome) => outcome === 'caught').length).toBeGreaterThan(
      sound.writes / 2,
    );
  });
});

test("ocean fails if the flow does not solve Poisson's equation", () => {
  const { shared, verify } = runAlone(ocean, { size: 18, steps: 1 });
  shared.levels[0].solution[0].cells.set(100, 1);
  expect(verify).toThrow('multigrid left a relative residual');
});

test('barnes fails if a force is far from the direct sum', () => {
  const { shared, verify } = runAlone(barnes, { bodies: 24, steps: 1 });
  shared.motions.set(3, 10);
  expect(verify).toThrow('of the direct sums');
});
