import { describe, expect, test } from 'vitest';
import { BLOCKS } from '../../test/scripted-machine.ts';
import { scriptedTree } from '../../test/scripted-tree.ts';
import { ddm } from './index.ts';
import { Tree } from './tree.ts';

/** Buses A, B and C under one top bus. The paper's P2, P4, P6 and P10 are n1, n3, n5 and n9. */
const figure2 = (acknowledge = 'early') =>
  scriptedTree({ nodes: 10, fanout: 4, acknowledge }).write('n1', 'x', 7).forget();
const figure3 = (acknowledge) => figure2(acknowledge).read('n3', 'x');
const figure5 = (acknowledge) =>
  figure3(acknowledge).forget().startRead('n5', 'x').startRead('n9', 'x').settle();

/** n0 runs bus A, over n0 and n1; n2 runs B, over n2 and n3; and n1 runs the top bus. */
const twoLevels = (settings) => scriptedTree({ nodes: 4, fanout: 2, ...settings });

describe("the paper's figures", () => {
  test('a local read stays on its bus', () => {
    expect(figure2().states('x')).toEqual({ n1: 'Exclusive', A: 'Exclusive' });
    const machine = figure3();
    expect(machine.transactions()).toBe('A r, A d');
    expect(machine.states('x')).toEqual({ n1: 'Shared', n3: 'Shared', A: 'Exclusive' });
    expect(machine.seen.n3).toBe(7);
  });

  test('a remote read marks its path, and one memory supplies it', () => {
    const machine = figure3().forget().startRead('n5', 'x');
    machine.deliver('n5 → n4 ReadMiss x', 'n4 → n3 ReadBelow x');
    expect(machine.states('x')).toMatchObject({ n5: 'Reading', B: 'Reading', A: 'Answering' });
    expect(machine.transactions()).toBe('B r, top r, A r, A d, top d, B d');
    expect(machine.states('x')).toMatchObject({ n5: 'Shared', B: 'Shared', A: 'Shared' });
    expect(machine.seen.n5).toBe(7);
  });

  test('two reads combine, and one data on the top bus serves both', () => {
    const machine = figure5();
    expect(machine.transactions()).toBe('B r, C r, top r, top r, A r, A d, top d, B d, C d');
    expect(machine.seen).toMatchObject({ n5: 7, n9: 7 });
    expect(machine.total('combinedReads')).toBe(1);
  });

  test.each([
    ['early', 'B e, top e, top x, A e, C e, B x'],
    ['strict', 'B e, top e, A e, C e, top x, B x'],
  ])('a write erases every other copy, with %s acknowledgement', (acknowledge, expected) => {
    const machine = figure5(acknowledge).write('n5', 'x', 8);
    expect(machine.transactions()).toBe(expected);
    expect(machine.states('x')).toEqual({ n5: 'Exclusive', B: 'Exclusive' });
  });

  test("the loser of a write race reads the winner's value, and erases again", () => {
    const machine = figure5().forget().startWrite('n5', 'x', 8).startWrite('n9', 'x', 9);
    expect(machine.transactions()).toBe(
      'B e, C e, top e, top x, A e, C e, C r, B x, ' +
        'top r, B r, B d, top d, C d, C e, top e, top x, B e, C x',
    );
    expect(machine.states('x')).toEqual({ n9: 'Exclusive', C: 'Exclusive' });
    expect(machine.read('n1', 'x').seen.n1).toBe(9);
  });

  test.each([
    ['shared', ['n1', 'n3', 'n9'], 'top o'],
    ['exclusive', ['n1', 'n3'], 'top i, BB i, D i'],
  ])('a directory evicts an item that is %s down one path', (_state, readers, ending) => {
    const machine = scriptedTree({ nodes: 10, fanout: 3, 'directory-ways': 1 }).write('n0', 'x', 7);
    for (const reader of readers) machine.read(reader, 'x');
    expect(machine.read('n6', 'y').transactions()).toBe(`AA l, A l, B e, A u, AA u, ${ending}`);
    expect(Object.keys(machine.states('x')).sort()).toEqual(['BB', 'D', 'n9']);
    expect(machine.states('y')).toEqual({ n6: 'Shared', C: 'Shared', AA: 'Shared' });
    expect(machine.read('n9', 'x').seen.n9).toBe(7);
  });

  test('a processor that spins on a lock makes no traffic until its release', () => {
    const machine = figure2().read('n9', 'x');
    expect(machine.read('n9', 'x').transcript()).toEqual([]);
    expect(machine.write('n1', 'x', 0).read('n9', 'x').seen.n9).toBe(0);
  });
});

describe('replacement', () => {
  test('a memory gives up its least recently used shared item before an exclusive one', () => {
    const machine = twoLevels({ ways: 3 }).write('n3', 'x').read('n3', 'y').read('n3', 'z');
    machine.read('n3', 'y').read('n3', 'u');
    expect(['x', 'y', 'z', 'u'].filter((each) => machine.states(each).n3)).toEqual(['x', 'y', 'u']);
  });

  test('an out stops at the first other copy', () => {
    const machine = twoLevels({ ways: 1 }).write('n0', 'x').read('n3', 'x').read('n3', 'y');
    expect(machine.transactions()).toBe('B o, top o');
    expect(machine.states('x')).toEqual({ n0: 'Shared', A: 'Shared' });
  });

  test('the last two copies, evicted together, become one inject', () => {
    const machine = twoLevels({ ways: 1 }).write('n1', 'x', 7).read('n3', 'x').forget();
    machine.startRead('n1', 'y').startRead('n3', 'z');
    expect(machine.transactions()).toBe('A o, B o, top o, top o, top i, A i');
    expect(machine.read('n0', 'x').seen.n0).toBe(7);
  });

  test('a directory keeps its promise to answer with an item that is on its way out', () => {
    const machine = twoLevels({ ways: 1 }).write('n0', 'y').write('n1', 'x', 7).forget();
    machine.startRead('n2', 'x').deliver('n2 → n1 ReadBelow x');
    machine.startRead('n1', 'z').deliver('n1 → n0 ReadMiss z');
    expect(machine.states('x')).toEqual({ n2: 'Reading', B: 'Reading', A: 'Answering' });
    expect(machine.transactions()).toBe('B r, top r, A i, A r, top o, B d');
    expect(machine.seen.n2).toBe(7);
  });

  test.each([
    [0, 'A i, top i'],
    [1, 'A i, top i, B i, top i'],
    [3, 'A i, top i, B i, top i, A i, top i, B i, top i'],
  ])('an inject goes to the backing store after more than %i refusals', (limit, expected) => {
    const machine = scriptedTree({ nodes: 8, fanout: 4, ways: 1, 'inject-limit': limit });
    for (let node = 1; node < 8; node++) machine.read(`n${node}`, 'y');
    expect(machine.write('n0', 'x', 7).read('n0', 'y').transactions()).toBe(expected);
    expect(machine.total('storeWrites')).toBe(1);
    expect(machine.read('n7', 'x').seen.n7).toBe(7);
  });

  test('data that exceeds all the memories stays intact', () => {
    const machine = scriptedTree({ nodes: 3, fanout: 2, ways: 1 });
    BLOCKS.forEach((variable, at) => machine.write('n1', variable, 10 + at));
    expect(machine.total('storeWrites')).toBe(2);
    expect(BLOCKS.map((each) => machine.read('n2', each).seen.n2)).toEqual([10, 11, 12, 13, 14]);
    expect(machine.total('storeReads')).toBeGreaterThanOrEqual(2);
  });
});

describe('races', () => {
  test('a read that finds no copy below waits for the out, and not for the backing store', () => {
    const machine = twoLevels({ ways: 1 }).write('n3', 'y').write('n2', 'x', 7).forget();
    machine.startRead('n2', 'z').deliver('n2 → n2 Surrender x');
    machine.startRead('n0', 'x').deliver('n0 → n1 ReadBelow x').settle();
    expect([machine.seen.n0, machine.total('storeReads')]).toEqual([7, 0]);
  });

  test('of two erases queued for one bus, the first kills the second', () => {
    const machine = scriptedTree({ nodes: 3, fanout: 3 }).write('n0', 'x').forget();
    machine.startWrite('n1', 'x', 8).startWrite('n2', 'x', 9);
    expect(machine.transactions()).toBe('top r, top d, top e, top x, top r, top d, top e, top x');
    expect(machine.read('n0', 'x').seen.n0).toBe(9);
  });

  test('a directory discards what crosses its erase', () => {
    const machine = twoLevels({ ways: 1 }).write('n0', 'x').read('n2', 'x').forget();
    machine.startRead('n2', 'y').deliver('n2 → n2 Surrender x');
    machine.startWrite('n0', 'x', 8).deliver('n0 → n1 EraseBelow x', 'n2 → n1 OutBelow x');
    expect(machine.states('x').B).toBe('Erasing');
    expect(machine.transactions()).toBe('B o, A e, top e, B e, top x, A x');
  });

  test('a write that crosses a leave finishes before the item goes', () => {
    const machine = twoLevels({ 'directory-ways': 1 }).read('n2', 'x').forget();
    machine.startRead('n3', 'y').deliver('n3 → n2 ReadMiss y', 'n2 → n1 ReadBelow y');
    machine.startWrite('n2', 'x', 8);
    expect(machine.transactions()).toBe('B e, B l, top e, top x, B x, B l, B u, top i, A i');
    expect(machine.read('n0', 'x').seen.n0).toBe(8);
  });

  test('two writers that share a directory of one entry both finish', () => {
    const machine = twoLevels({ 'directory-ways': 1 });
    machine.startWrite('n2', 'x', 8).startWrite('n3', 'y', 9).settle();
    expect([machine.read('n0', 'x').seen.n0, machine.read('n0', 'y').seen.n0]).toEqual([8, 9]);
  });

  test.each([[['n0']], [['n0', 'n1']]])('%j, writing without a pause, starve nobody', (rivals) => {
    const machine = twoLevels().write('n0', 'x').startWrite('n3', 'x', 8);
    const processorOf = (name) => machine.at(name).controller.save().leaf.processor;
    for (let step = 0; step < 200 && processorOf('n3') === 'stalled'; step++) {
      for (const name of rivals)
        if (processorOf(name) === 'running') machine.startWrite(name, 'x', 1);
      machine.deliver(machine.pending()[0]);
    }
    expect(processorOf('n3')).toBe('running');
  });
});

describe('acknowledgement', () => {
  /** n0 writes x, and nothing from the top reaches bus B, where n3 has a copy. */
  function withEraseDelayed(acknowledge) {
    const machine = twoLevels({ acknowledge }).write('n0', 'y', 0).write('n0', 'x', 1);
    machine.read('n3', 'x').startWrite('n0', 'x', 2);
    for (let next; (next = machine.pending().find((line) => !line.startsWith('n1 → n2')));)
      machine.deliver(next);
    return machine;
  }

  test('early lets an old copy be read after the write, but not after a later one is seen', () => {
    const machine = withEraseDelayed('early').startWrite('n0', 'y', 1);
    expect(machine.startRead('n0', 'x').startRead('n3', 'x').seen).toEqual({ n0: 2, n3: 1 });
    expect(machine.read('n3', 'y').seen.n3).toBe(1);
    expect(machine.read('n3', 'x').seen.n3).toBe(2);
  });

  test('strict keeps the writer waiting', () => {
    expect(withEraseDelayed('strict').states('x')).toMatchObject({ n0: 'Waiting', n3: 'Shared' });
  });

  test('split buses need strict', () => {
    expect(ddm.with({ split: 2, acknowledge: 'early' }).objectionTo()).toMatch(/--split needs/);
    expect(ddm.with({ split: 2 }).objectionTo()).toBeUndefined();
  });
});

test.each([
  [1, 4, 1, 1],
  [5, 2, 3, 6],
  [16, 4, 2, 5],
  [256, 2, 8, 255],
])('%i nodes with a fan-out of %i have %i levels and %i buses', (nodes, fanout, levels, buses) => {
  const tree = new Tree({ nodes, sets: 1, ways: 1 }, { fanout, split: 1 });
  const run = Array.from({ length: nodes }, (_, node) => tree.busesRunBy(node));
  expect([tree.levels, run.flat().length]).toEqual([levels, buses]);
});
