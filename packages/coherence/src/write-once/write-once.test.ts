import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scriptedCells } from '../../test/scripted-cells.ts';
import { MOST_CELLS } from './cells.ts';

function machine(options) {
  const { nodes, ...network } = scriptedCells(options);
  const [home, a, b, c] = nodes;
  return { nodes, home, a, b, c, ...network };
}

test('a write and then a read take three messages, and a repeated read takes none', () => {
  const { a, b, settle } = machine();
  a.write(0, 7);
  b.read(0);
  expect(settle()).toEqual(['n1 → n0 Write 0', 'n2 → n0 Read 0', 'n0 → n2 Reply 0']);
  b.read(0);
  expect([b.controller.satisfied, b.load(0), settle()]).toEqual([true, 7, []]);
});

test('a read that comes first waits at the home, and takes the same three', () => {
  const { home, a, b, settle } = machine();
  b.read(0);
  expect(settle()).toEqual(['n2 → n0 Read 0']);
  expect([b.controller.satisfied, home.controller.awaitedBy(0)]).toEqual([false, [2]]);
  a.write(0, 7);
  expect(settle()).toEqual(['n1 → n0 Write 0', 'n0 → n2 Reply 0']);
  expect([b.controller.satisfied, b.load(0), home.controller.awaitedBy(0)]).toEqual([true, 7, []]);
});

test('five early reads on each of three nodes share a Read and a Reply', () => {
  const { home, a, b, c, settle } = machine();
  for (const reader of [a, b, c]) for (let read = 0; read < 5; read++) reader.prefetch(0);
  home.write(0, 7);
  const kinds = settle().map((line) => line.split(' ')[3]);
  expect(kinds).toEqual(['Read', 'Read', 'Read', 'Write', 'Reply', 'Reply', 'Reply']);
  expect([a, b, c].map(({ counters }) => counters.resumedReads)).toEqual([5, 5, 5]);
});

test.each([
  ['still has its line', () => {}],
  ['has dropped its line', (writer) => writer.controller.displace()],
])('an early reader that writes resumes at once, and drops its Reply when it %s', (_, then) => {
  const { a, b, settle } = machine();
  a.prefetch(0);
  b.read(0);
  settle();
  a.write(0, 7);
  expect([a.counters.resumedReads, a.load(0)]).toEqual([1, 7]);
  then(a);
  expect(settle()).toEqual(['n1 → n0 Write 0', 'n0 → n1 Reply 0', 'n0 → n2 Reply 0']);
  expect([b.load(0), a.counters.droppedReplies, a.counters.resumedReads]).toEqual([7, 1, 1]);
});

test("a writer's own Read may overtake its Write, and then waits for it", () => {
  const { home, a, deliver, settle } = machine({ slots: 1 });
  a.write(0, 7);
  a.write(4, 8);
  a.read(0);
  deliver('n1 → n0 Read 0');
  expect(home.controller.awaitedBy(0)).toEqual([1]);
  settle();
  expect([a.controller.satisfied, a.load(0), a.counters.evictions]).toEqual([true, 7, 2]);
});

test('a second write names both writers, even if the values are equal', () => {
  const { a, b, settle } = machine();
  a.write(4, 7);
  b.write(4, 7);
  expect(settle).toThrow('cell 4 was written twice, by n1 and by n2');
  expect(() => a.write(4, 7)).toThrow('cell 4 was written twice, both times by n1');
});

test('three reads wait in two slots by spilling, so the third can feed the others', () => {
  const { a, b, settle } = machine({ slots: 2 });
  a.prefetch(0);
  a.prefetch(4);
  a.read(8);
  b.write(8, 5);
  settle();
  const fed = a.load(8);
  a.write(0, fed + 1);
  expect(a.load(0)).toBe(6);
  a.write(4, fed + 2);
  expect(a.load(4)).toBe(7);
  settle();
  expect(a.counters).toMatchObject({ spills: 1, resumedReads: 3, droppedReplies: 2 });
});

test('a wait for any of several cells ends with the first, and leaves the rest outstanding', () => {
  const { a, b, settle } = machine();
  a.controller.waitFor([0, 4, 8], 'any');
  b.write(4, 1);
  settle();
  expect([a.controller.satisfied, [...a.controller.arrived.keys()]]).toEqual([true, [4]]);
  b.write(8, 2);
  expect([settle(), a.load(8)]).toEqual([['n2 → n0 Write 8', 'n0 → n1 Reply 8'], 2]);
});

test('a line in use outlasts a stream of others', () => {
  const { a } = machine({ slots: 4 });
  for (let cell = 0; cell < 8; cell++) a.write(cell, cell);
  const hot = a.controller.copies().at(-1);
  for (let cell = 8; cell < 100; cell++) {
    expect(a.load(hot)).toBe(hot);
    a.write(cell, cell);
  }
  expect(a.controller.copies()).toHaveLength(4);
});

test("swaps take the order in which they reach the home, and a lock's cell is not cached", () => {
  const { a, b, deliver, settle } = machine();
  a.controller.swap(0, 11);
  b.controller.swap(0, 22);
  deliver('n2 → n0 Swap 0');
  settle();
  expect([b.controller.swapped, a.controller.swapped]).toEqual([0, 22]);
  a.read(MOST_CELLS);
  b.write(MOST_CELLS, 1);
  settle();
  expect([a.controller.satisfied, a.load(MOST_CELLS)]).toEqual([true, undefined]);
});

test('a wavefront gives the Delannoy number under 100 orders of delivery and sizes of cache', () => {
  const SIZE = 6;
  const orders = fc.infiniteStream(fc.nat());
  const property = fc.property(orders, fc.integer({ min: 1, max: 8 }), (order, slots) => {
    const { nodes, inFlight, deliverAt } = machine({ slots });
    let corner;
    function* rowsOf(node, id) {
      function* get(cell) {
        if (node.load(cell) === undefined) node.read(cell);
        while (!node.controller.satisfied) yield;
        return node.load(cell);
      }
      for (let row = id; row < SIZE; row += nodes.length) {
        for (let at = row * SIZE; at < (row + 1) * SIZE; at++) {
          const value =
            row === 0 || at % SIZE === 0
              ? 1
              : (yield* get(at - SIZE)) + (yield* get(at - SIZE - 1)) + (yield* get(at - 1));
          node.write(at, value);
          if (at === SIZE * SIZE - 1) corner = value;
        }
      }
    }
    const programs = nodes.map(rowsOf);
    for (;;) {
      for (const program of programs) program.next();
      if (inFlight.length === 0) break;
      deliverAt(order.next().value % inFlight.length);
    }
    expect(corner).toBe(1683);
  });
  fc.assert(property, { numRuns: 100, seed: 1 });
});
