import fc from 'fast-check';
import { expect, test } from 'vitest';
import { configure } from './input/options.ts';
import { sizeMemory } from './sizing.ts';

const script = (blocks) => ({ kind: 'script', blocks });

test('every set needs a spare frame: of 12 frames, 11 can be filled', () => {
  const config = configure({ nodes: 3, ways: 4, amSize: 4096 });
  expect(sizeMemory(config, script(11)).geometry).toEqual({ nodes: 3, sets: 1, ways: 4 });
  expect(() => sizeMemory(config, script(12))).toThrow('--am-size of at least 8KiB');
});

test('a pressure is never exceeded, and leaves a spare frame in every set', () => {
  const between = (min, max) => fc.integer({ min, max });
  const cases = [between(2, 256), between(1, 16), between(1, 99), between(2, 100_000)];
  const property = fc.property(...cases, (nodes, ways, percent, blocks) => {
    const { geometry } = sizeMemory(
      configure({ nodes, ways, amSize: null, pressure: percent / 100 }),
      script(blocks),
    );
    expect(blocks / (nodes * geometry.sets * geometry.ways)).toBeLessThanOrEqual(
      percent / 100 + 1e-12,
    );
    expect(Math.ceil(blocks / geometry.sets)).toBeLessThan(nodes * geometry.ways);
  });
  fc.assert(property, { seed: 1 });
});

test('tasks take a quarter of the ways, and at least one, from the data', () => {
  const shapeOf = (ways, amSize = 64 * 1024) =>
    sizeMemory(configure({ nodes: 2, ways, amSize }), { ...script(2), threads: ['fib'] });
  expect(shapeOf(8)).toMatchObject({
    geometry: { sets: 8, ways: 6 },
    taskColumns: { sets: 8, ways: 2 },
  });
  expect(shapeOf(2)).toMatchObject({ geometry: { ways: 1 }, taskColumns: { ways: 1 } });
  expect(() => shapeOf(1)).toThrow('needs at least 2');
  expect(() => shapeOf(8, 2048)).toThrow('more than the 2 blocks that tasks reserve');
});

test('a program of tasks cannot be granted the columns that its frames have', () => {
  const granting = (columns) => () =>
    sizeMemory(configure({ columns }), { ...script(2), threads: ['fib'] });
  expect(granting(6)).not.toThrow();
  expect(granting(7)).toThrow('more than 6: a program of tasks keeps 2 of the 8 ways');
});

test('write-once memory needs no room for all its cells, but has limits of its own', () => {
  const size = (amSize, program) =>
    sizeMemory(configure({ protocol: 'write-once', amSize }), program);
  expect(size(16, script(2 ** 21)).plan.frames).toBe(1);
  expect(() => size(15, script(1))).toThrow('at least one cell');
  expect(() => size(16, script(2 ** 21 + 1))).toThrow('a limit of 2,097,152 cells');
  expect(() => size(16, { kind: 'compiled' })).toThrow('a C program needs mutable memory');
  expect(() => configure({ protocol: 'write-once', blockSize: 64 })).toThrow('means nothing');
  expect(() => configure({ protocol: 'write-once', columns: 1 })).toThrow('means nothing');
});
