import { describe, expect, test } from 'vitest';
import { scriptedMachine } from '../../test/scripted-machine.ts';
import { protocolNamed } from '../registry.ts';
import { startNg } from './index.ts';
import { cycleIn, separatePools } from './pool-graph.ts';

describe('with two lines in the L3 and one in the processor', () => {
  const scripted = () => scriptedMachine(startNg, { ways: 2 });

  test('a hit in the L3 takes the service processor, but no message', () => {
    const machine = scripted().write('n2', 'x', 7).read('n2', 'y');
    expect(machine.at('n2').frames.permission(0)).toBe('none');
    expect(machine.read('n2', 'x').transcript()).toEqual([]);
    expect(machine.seen.n2).toBe(7);
    expect(machine.at('n2').counters).toMatchObject({ l3Hits: 1, evictions: 0 });
  });

  test('an invalidation finds a line that only the L3 has', () => {
    const machine = scripted().write('n2', 'x', 7).read('n2', 'y').read('n3', 'x');
    expect(machine.seen.n3).toBe(7);
    expect(machine.at('n2').controller.copies()).toEqual([1]);
  });

  test('a local line goes back to home memory, and never to the L3', () => {
    const machine = scripted().write('n0', 'x', 7).read('n0', 'y').read('n0', 'x');
    expect(machine.seen.n0).toBe(7);
    expect(machine.at('n0').counters).toMatchObject({ l3Hits: 0, writeBacks: 1 });
  });
});

describe("when two sites each modify ten lines of a third, and then read each other's", () => {
  /** The first of each pair of lines. Their home is n2. */
  const pairs = { n0: [8, 10, 20, 22, 32], n1: [44, 46, 56, 58, 68] };

  function exchange(protocol) {
    const machine = scriptedMachine(protocol, { nodes: 3, ways: 40 });
    const fetchPair = (name, block, need, use) => {
      const node = machine.at(name);
      node.waiting = () => [block, block + 1].forEach((line) => use(node.frames.use(line), line));
      node.controller.request({ kind: 'fetch-ahead', block, count: 2, need });
    };
    for (const [name, firsts] of Object.entries(pairs)) {
      for (const block of firsts) {
        fetchPair(name, block, 'write', (bytes, line) => (bytes[0] = line));
        machine.settle();
      }
    }
    const rightValues = [];
    const read = (bytes, line) => rightValues.push(bytes[0] === line);
    for (let at = 0; rightValues.length === 4 * at && at < 5; at++) {
      fetchPair('n0', pairs.n1[at], 'read', read);
      fetchPair('n1', pairs.n0[at], 'read', read);
      machine.settle();
    }
    return { rightValues, open: machine.controllers.map((controller) => controller.unfinished()) };
  }

  test('shared pools deadlock, and the cycle is reported', () => {
    const { rightValues, open } = exchange(protocolNamed('start-ng', 'shared-pools'));
    expect(rightValues).toEqual([]);
    expect(open[0].slice(0, 3)).toEqual([
      'the buffer pools wait in a cycle: capture → home → invalidation → capture',
      'Invalidate of block 8 from n2 waits for a free capture buffer',
      'Invalidate of block 9 from n2 waits for a free invalidation buffer',
    ]);
    expect(open[2]).toHaveLength(4);
  });

  test.each([4, 1])('separate pools finish, with %i home buffers', (buffers) => {
    expect(exchange(protocolNamed('start-ng', null, { 'home-buffers': buffers }))).toEqual({
      rightValues: Array(20).fill(true),
      open: [[], [], []],
    });
  });

  test('it is not enough to separate the pools at one end', () => {
    expect(cycleIn(separatePools)).toBeUndefined();
    expect(cycleIn({ ...separatePools, writeBackAtHome: 'home read' })).toContain('home read');
    expect(cycleIn({ ...separatePools, writeBackCapture: 'read capture' })).toContain(
      'read capture',
    );
  });
});

test('a request waits for a home buffer, but a crossed one is retried without', () => {
  const machine = scriptedMachine(protocolNamed('start-ng', null, { 'home-buffers': 1 }));
  machine.read('n1', 'x').startWrite('n2', 'x').startRead('n3', 'y').startWrite('n1', 'x');
  machine.deliver('n2 → n0 WriteRequest x', 'n3 → n0 ReadRequest y', 'n1 → n0 WriteRequest x');
  expect(machine.pending()).toEqual(['n0 → n1 Invalidate x', 'n0 → n1 Retry x']);
  expect(machine.settle().seen.n3).toBe(0);
});
