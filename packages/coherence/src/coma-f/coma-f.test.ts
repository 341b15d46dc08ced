import { describe, expect, test } from 'vitest';
import { BLOCKS, scriptedMachine } from '../../test/scripted-machine.ts';
import { comaF } from './index.ts';

function scripted(size) {
  const machine = scriptedMachine(comaF, size);
  machine.states = (variable) =>
    machine.controllers.map((controller) => {
      const line = controller.save().memory.lines.find(({ block }) => BLOCKS[block] === variable);
      return line?.state ?? 'Invalid';
    });
  return machine;
}

describe('reads and writes', () => {
  test('an untouched block reads as zero, and no data moves', () => {
    const machine = scripted().read('n1', 'x');
    expect(machine.transcript()).toEqual(['n1 → n0 ReadRequest x', 'n0 → n1 Blank x']);
    expect(machine.seen.n1).toBe(0);
  });

  test('a read takes four messages, and the reader becomes the master', () => {
    const machine = scripted().write('n1', 'x', 7).read('n2', 'x');
    expect(machine.transcript()).toEqual([
      'n2 → n0 ReadRequest x',
      'n0 → n1 ForwardRead x',
      'n1 → n2 Data x',
      'n1 → n0 Ack x',
    ]);
    expect(machine.seen.n2).toBe(7);
    expect(machine.states('x')).toEqual(['Invalid', 'Shared', 'MasterShared', 'Invalid']);
    expect(machine.read('n2', 'x').transcript()).toEqual([]);
  });

  test('a write invalidates every sharer before it completes, in 5 + 2k messages', () => {
    const machine = scripted().write('n2', 'x').read('n1', 'x').write('n3', 'x', 7);
    expect(machine.transcript()).toEqual([
      'n3 → n0 WriteRequest x',
      'n0 → n1 ForwardWrite x',
      'n0 → n2 Invalidate x',
      'n1 → n3 Data x',
      'n1 → n0 Ack x',
      'n2 → n0 Ack x',
      'n0 → n3 Grant x',
    ]);
    expect(machine.states('x')).toEqual(['Invalid', 'Invalid', 'Invalid', 'Exclusive']);
  });

  test('a write by the master moves no data', () => {
    expect(scripted().write('n2', 'x').read('n1', 'x').write('n1', 'x').transcript()).toEqual([
      'n1 → n0 WriteRequest x',
      'n0 → n2 Invalidate x',
      'n2 → n0 Ack x',
      'n0 → n1 Grant x',
    ]);
  });

  test('a block serves the access that brought it before it is taken away', () => {
    const machine = scripted().write('n1', 'x', 1).startWrite('n2', 'x', 2).startRead('n3', 'x');
    machine.deliver('n2 → n0 WriteRequest x', 'n3 → n0 ReadRequest x', 'n0 → n1 ForwardWrite x');
    machine.deliver('n1 → n0 Ack x', 'n0 → n2 Grant x', 'n0 → n2 ForwardRead x');
    expect(machine.settle().seen.n3).toBe(2);
  });
});

describe('replacement', () => {
  test('a copy is dropped with one notice, before any master is evicted', () => {
    const machine = scripted().write('n1', 'y').write('n1', 'x').read('n2', 'x').read('n1', 'z');
    expect(machine.transcript()).toEqual([
      'n1 → n0 Dropped x',
      'n1 → n0 ReadRequest z',
      'n0 → n1 Blank z',
    ]);
  });

  test('an evicted master with a sharer passes the mastership to it', () => {
    const machine = scripted({ ways: 1 }).write('n2', 'x').read('n1', 'x').read('n1', 'y');
    expect(machine.transcript().slice(0, 5)).toEqual([
      'n1 → n0 Relocate x',
      'n0 → n2 Promote x',
      'n2 → n0 Accept x',
      'n0 → n1 Released x',
      'n1 → n0 ReadRequest y',
    ]);
    expect(machine.states('x')).toEqual(['Invalid', 'Invalid', 'MasterShared', 'Invalid']);
  });

  test('the least recently used master is the victim', () => {
    const machine = scripted().write('n1', 'x').write('n1', 'y').read('n1', 'x').read('n1', 'z');
    expect(machine.transcript()[0]).toBe('n1 → n0 Relocate y');
  });

  test('a last copy that is refused is tried elsewhere, and keeps its value', () => {
    const machine = scripted({ ways: 1 }).write('n1', 'x', 7).forget();
    machine.startRead('n1', 'y').startRead('n2', 'z').settle();
    expect(machine.transcript().filter((line) => line.endsWith('x'))).toEqual([
      'n1 → n0 Relocate x',
      'n0 → n2 Inject x',
      'n2 → n0 Refuse x',
      'n0 → n3 Inject x',
      'n3 → n0 Accept x',
      'n0 → n1 Released x',
    ]);
    expect(machine.at('n1').counters).toMatchObject({ evictions: 1, relocations: 1 });
    expect(machine.read('n3', 'x').seen.n3).toBe(7);
  });

  test('a last copy that nobody can take goes back to its node', () => {
    const machine = scripted({ nodes: 2 }).write('n1', 'x', 7).write('n1', 'y').write('n0', 'z');
    machine.forget().startWrite('n0', 'y', 2).startRead('n1', 'z').settle();
    expect(machine.transcript()).toContain('n0 → n1 Returned x');
    expect(machine.seen.n1).toBe(1);
    expect(machine.read('n0', 'x').seen.n0).toBe(7);
  });

  test('a home that sees no room for its own block still asks another node', () => {
    const machine = scripted({ nodes: 2 }).write('n0', 'x').write('n0', 'y').write('n1', 'z');
    machine.write('n1', 'u').forget().startRead('n0', 'z');
    machine.deliver('n0 → n0 Relocate x', 'n0 → n1 Inject x');
    expect(machine.deliver('n1 → n0 Refuse x', 'n0 → n0 Returned x').states('x')[1]).toBe(
      'Invalid',
    );
  });

  test('an eviction that crosses a forwarded read answers it', () => {
    const machine = scripted({ ways: 1 }).write('n1', 'x', 7).forget();
    machine.startRead('n2', 'x').startRead('n1', 'y').settle();
    expect(machine.transcript().slice(0, 5)).toEqual([
      'n2 → n0 ReadRequest x',
      'n1 → n0 Relocate x',
      'n0 → n1 ForwardRead x',
      'n0 → n2 Data x',
      'n0 → n1 Released x',
    ]);
    expect(machine.seen.n2).toBe(7);
  });
});

describe('where the last copy of x goes when n1 evicts it', () => {
  const destination = (machine) =>
    machine
      .read('n1', 'v')
      .transcript()
      .find((line) => line.includes('Inject'));
  const fill = (machine) => machine.write('n1', 'x').write('n1', 'y');

  test('to a node that held it before', () => {
    expect(destination(fill(scripted().write('n3', 'u').write('n3', 'x')))).toBe(
      'n0 → n3 Inject x',
    );
  });

  test('to a free frame before one that holds a copy', () => {
    const machine = scripted({ nodes: 3 }).write('n2', 'u').write('n2', 'z').read('n0', 'z');
    expect(destination(fill(machine))).toBe('n0 → n0 Inject x');
  });

  test('among free frames, to the node with the fewest master copies', () => {
    expect(destination(fill(scripted().write('n2', 'u').write('n0', 'z')))).toBe(
      'n0 → n3 Inject x',
    );
  });
});

test('fetching ahead fills spare frames and never relocates', () => {
  const machine = scripted().write('n1', 'v').forget();
  const node = machine.at('n1');
  node.waiting = () => {};
  expect(node.controller.request({ kind: 'fetch-ahead', block: 0, count: 3, need: 'read' })).toBe(
    1,
  );
  expect(machine.settle().transcript()).toEqual(['n1 → n0 ReadRequest x', 'n0 → n1 Blank x']);
});
