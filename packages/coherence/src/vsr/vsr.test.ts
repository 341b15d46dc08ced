import { describe, expect, test } from 'vitest';
import { BLOCKS, framesIn, scriptedBus } from '../../test/scripted-bus.ts';
import { protocolNamed } from '../registry.ts';
import { destinations } from './destination.ts';

const machine = (start, replacement = 'vsr', mutant = null) =>
  scriptedBus(protocolNamed('vsr', mutant, { replacement }), start);

describe('reads and writes', () => {
  test('a read takes two events and leaves the owner where it is, and a second takes none', () => {
    const bus = machine('A[x:E,-]');
    expect(bus.read('B', 'x').settle()).toEqual(['Rreq B→A x', 'Rack A→B x']);
    expect(bus.frames()).toBe('A[x:O,-] B[x:S,-]');
    expect(bus.read('B', 'x').settle()).toEqual([]);
  });

  test("a sharer's write invalidates the other copies with no event of its own", () => {
    const bus = machine('A[x:O,-] B[x:S,-] C[x:S,-]');
    expect(bus.write('B', 'x').settle()).toEqual(['Wreq B→A x', 'Wack A→B x']);
    expect(bus.frames()).toBe('B[x:E,-]');
  });

  test("an owner's write takes one event if the view shows a copy, and otherwise none", () => {
    const shared = machine('A[x:O,-] B[x:S,-]');
    expect(shared.write('A', 'x').settle()).toEqual(['FInv A x']);
    expect(shared.frames()).toBe('A[x:E,-]');
    const alone = machine('A[x:O,-]');
    expect(alone.write('A', 'x').settle()).toEqual([]);
    expect(alone.frames()).toBe('A[x:E,-]');
  });

  test('of two that touch a block first, the earlier on the bus creates it', () => {
    const bus = machine().read('A', 'x').write('B', 'x', 7).deliver('Wreq B x');
    expect(bus.settle()).toEqual(['Wreq B x', 'Rreq A x', 'Rreq A→B x', 'Rack B→A x']);
    expect(bus.seen.A).toBe(7);
  });
});

describe('races', () => {
  test('the second of two writers is turned away, and asks the first', () => {
    const bus = machine('A[x:E,-]').increment('B', 'x').increment('C', 'x');
    expect(bus.settle()).toEqual([
      'Wreq B→A x',
      'Wreq C→A x',
      'Wack A→B x',
      'RACE A→C x',
      'Wreq C→B x',
      'Wack B→C x',
    ]);
    expect(bus.seen).toEqual({ B: 1, C: 2 });
    expect(bus.frames()).toBe('C[x:E,-]');
  });

  test('a new write waits for a node that was turned away, and so cannot starve it', () => {
    const bus = machine('A[x:E,-]').increment('B', 'x').increment('C', 'x');
    bus.deliver('Wreq B→A x', 'Wreq C→A x', 'Wack A→B x', 'RACE A→C x').increment('A', 'x');
    expect(() => bus.deliver('Wreq A→B x')).toThrow();
    expect(bus.settle().slice(4)).toEqual(['Wreq C→B x', 'Wack B→C x', 'Wreq A→C x', 'Wack C→A x']);
  });

  const crossing = (mutant) => {
    const bus = machine('A[x:O,-] C[x:S,-]', 'vsr', mutant).write('A', 'x', 1).read('B', 'x');
    return bus.deliver('Rreq B→A x', 'FInv A x', 'Rack A→B x');
  };

  test("a read that crosses an FInv sees the write, and the owner's next write invalidates it", () => {
    const bus = crossing();
    expect(bus.settle()).toHaveLength(3);
    expect([bus.seen.B, bus.frames()]).toEqual([1, 'A[x:O,-] B[x:S,-]']);
    expect(bus.write('A', 'x', 2).settle()).toEqual(['FInv A x']);
    bus.read('B', 'x').settle();
    expect(bus.seen.B).toBe(2);
  });

  test('with the tables as printed, that next write is silent and the reader keeps the old value', () => {
    expect(crossing('as-printed').write('A', 'x', 2).read('B', 'x').seen).toEqual({ A: 2, B: 1 });
  });

  test.each([
    ['FInv A x', 'FInv B y'],
    ['FInv B y', 'FInv A x'],
  ])(
    'of two owners that write and then read the other, one sees the write: %s first',
    (...order) => {
      const bus = machine('A[x:O,y:S] B[x:S,y:O]').write('A', 'x').write('B', 'y');
      expect(bus.seen).toEqual({});
      for (const event of order) bus.deliver(event).read(event[5], event[5] === 'A' ? 'y' : 'x');
      bus.settle();
      expect([bus.seen[order[0][5]], bus.seen[order[1][5]]]).toEqual([0, 1]);
    },
  );
});

describe('replacement', () => {
  test('the victim goes to a node that shares it, before the miss begins', () => {
    const bus = machine('A[x:O,y:E] B[x:S,-] C[z:E,-]');
    expect(bus.read('A', 'z').settle()).toEqual([
      'EXreq A→B x',
      'EXack B→A x',
      'Rreq A→C z',
      'Rack C→A z',
    ]);
    expect(bus.frames()).toBe('A[z:S,y:E] B[x:O,-] C[z:O,-]');
    expect(bus.countersAt('A')).toMatchObject({ events: 4, dataEvents: 2, relocations: 1 });
    expect(bus.countersAt('B').events).toBe(0);
  });

  test.each([
    ['the fewest owned blocks', 'B[x:S,u:E] C[x:S,-]'],
    ['rule 1', 'B[x:W,-] C[x:S,u:E]'],
    ['rule 2', 'B[x:R,-] C[x:W,u:E]'],
    ['rule 3', 'B[x:I,-] C[x:R,u:E]'],
    ['rule 4', 'B[-,-] C[x:I,u:E]'],
    ['rule 5', 'B[v:S,w:S] C[u:E,-]'],
    ['rule 6', 'B[v:R,w:E] C[t:S,u:E]'],
    ['rule 7', 'B[v:W,w:E] C[t:R,u:E]'],
    ['rule 8', 'B[v:E,w:E] C[t:W,u:E]'],
  ])('by %s, C is the destination in %s', (_, view) => {
    const geometry = { nodes: 3, sets: 1, ways: 2 };
    expect(destinations(BLOCKS.indexOf('x'), framesIn(view), 0, geometry)[0]).toBe(2);
  });

  test('a node that has just reserved its last frame refuses, and another is chosen', () => {
    const bus = machine('A[x:O,y:E] B[x:S,u:E] C[z:E,-]').read('A', 'z').read('B', 'z');
    expect(bus.settle()).toEqual([
      'EXreq A→B x',
      'Rreq B→C z',
      'EXnak B→A x',
      'Rack C→B z',
      'EXreq A→C x',
      'EXack C→A x',
      'Rreq A→C z',
      'Rack C→A z',
    ]);
    expect(bus.frames()).toBe('A[z:S,y:E] B[z:S,u:E] C[z:O,x:O]');
  });

  test('an eviction serves the write that it crosses, whose RACE is ignored', () => {
    const bus = machine('A[x:O,y:E] B[x:S,-] C[z:E,-]').read('A', 'z').write('B', 'x');
    expect(bus.settle()).toEqual([
      'EXreq A→B x',
      'Wreq B→A x',
      'EXack B→A x',
      'RACE A→B x',
      'Rreq A→C z',
      'Rack C→A z',
    ]);
    expect(bus.frames()).toBe('A[z:S,y:E] B[x:E,-] C[z:O,-]');
  });

  test.each([
    ['vsr', []],
    ['query', ['Ask A x', 'Answ B→A x', 'Answ C→A x']],
    ['random', ['EXreq A→B x', 'EXnak B→A x']],
  ])('to find the one node with room, %s first spends %j', (policy, search) => {
    const bus = machine('A[x:O,y:E] B[u:E,v:E] C[z:E,-]', policy);
    const rest = ['EXreq A→C x', 'EXack C→A x', 'Rreq A→C z', 'Rack C→A z'];
    expect(bus.read('A', 'z').settle()).toEqual([...search, ...rest]);
    expect(bus.frames()).toBe('A[z:S,y:E] B[u:E,v:E] C[z:O,x:O]');
  });

  test('when a query finds no room, the victim and the wanted block change places', () => {
    const bus = machine('A[x:E,y:E] B[u:E,v:E] C[w:E,z:E]', 'query');
    bus.write('A', 'x', 5).write('C', 'z', 6).read('A', 'z');
    expect(bus.settle().slice(3)).toEqual(['Sreq A→C x', 'Sack C→A x']);
    expect(bus.frames()).toBe('A[z:O,y:E] B[u:E,v:E] C[w:E,x:O]');
    expect(bus.read('C', 'x').seen).toEqual({ A: 6, C: 5 });
  });
});
