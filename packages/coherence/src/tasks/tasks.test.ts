import { describe, expect, test } from 'vitest';
import { scriptedTasks } from '../../test/scripted-tasks.ts';
import { ProgramFault } from '../program-fault.ts';
import { SPILL_LIMIT, SpillOverflow, WAITING_BUFFER } from './store.ts';

const operandsOf = (framelet) => framelet.operands.map(([byte]) => byte);

describe('operands', () => {
  test('a local apply sends nothing, the last makes the framelet ready, and running erases it', () => {
    const machine = scriptedTasks();
    const id = machine.create(0, 2);
    machine.apply(0, id, 1);
    expect(machine.at(0).take()).toBeUndefined();
    expect(machine.at(0).unfilled(4)).toEqual(['"add" (frame 0) lacks slot 0']);
    machine.apply(0, id, 0);
    expect(operandsOf(machine.at(0).take())).toEqual([10, 11]);
    expect(machine.states(id)).toEqual(['Invalid', 'Invalid', 'Invalid']);
    expect(machine.pending()).toEqual([]);
  });

  test('one for an absent framelet goes by its creator', () => {
    const machine = scriptedTasks();
    const id = machine.create(0, 1);
    machine.evict(0, id, 1);
    expect(machine.states(id)).toEqual(['Leaving', 'Invalid', 'Invalid']);
    expect(machine.settle()).toEqual(['n0 → n1 Inject', 'n1 → n0 InjectAck']);
    machine.apply(2, id, 0);
    expect(machine.settle()).toEqual(['n2 → n0 Apply', 'n0 → n1 Apply', 'n1 → n0 Filled']);
    expect(machine.loads()).toEqual([0, 1, 0]);
    expect(machine.at(0).save().whereabouts).toEqual([]);
  });

  test('an old holder points after the framelet until the creator has heard', () => {
    const machine = scriptedTasks();
    const id = machine.create(0, 3);
    machine.evict(0, id, 1);
    machine.settle();
    machine.evict(1, id, 2);
    machine.deliver('n1 → n2 Inject', 'n2 → n1 InjectAck');
    machine.apply(1, id, 0);
    expect(machine.settle()).toEqual(['n1 → n0 Moved', 'n1 → n2 Apply', 'n0 → n1 MovedAck']);
    machine.apply(1, id, 1);
    expect(machine.settle()).toEqual(['n1 → n0 Apply', 'n0 → n2 Apply']);
  });

  test.each([0, 2])('the last, from n%i, waits for a Leaving framelet to arrive', (sender) => {
    const machine = scriptedTasks();
    const id = machine.create(0, 1);
    machine.evict(0, id, 1);
    machine.apply(sender, id, 0);
    if (sender !== 0) machine.deliver('n2 → n0 Apply');
    expect(machine.at(0).take()).toBeUndefined();
    expect(machine.settle()).toEqual([
      'n0 → n1 Inject',
      'n1 → n0 InjectAck',
      'n0 → n1 Apply',
      'n1 → n0 Filled',
    ]);
    expect(machine.loads()).toEqual([0, 1, 0]);
  });

  test('a framelet neither leaves nor runs before its last operand came', () => {
    const machine = scriptedTasks();
    const id = machine.create(0, 2);
    machine.apply(0, id, 0, 900);
    machine.apply(0, id, 1, 500);
    machine.evict(0, id, 1);
    machine.settle();
    expect(machine.at(1).take().touchedNs).toBe(900);
  });

  test('a second write is refused, whether the framelet waits, has moved or has run', () => {
    const machine = scriptedTasks();
    const [waiting, moved, finished] = [2, 1, 1].map((arity) => machine.create(0, arity));
    machine.evict(0, moved, 1);
    for (const id of [waiting, moved, finished]) machine.apply(0, id, 0);
    machine.settle();
    machine.at(0).take();
    for (const id of [waiting, moved, finished]) {
      machine.apply(2, id, 0);
      expect(machine.settle).toThrow(`slot 0 of "add" (frame ${id}) was written twice`);
    }
    expect(() => machine.apply(0, waiting, 2)).toThrow(
      new ProgramFault('"add" (frame 0) has no slot 2.'),
    );
  });
});

describe('room', () => {
  test('a set that is all Leaving has a waiting buffer, and then refuses', () => {
    const machine = scriptedTasks({ sets: 1, ways: 2, scheduling: 'none' });
    for (const id of machine.load(1, 2)) machine.evict(1, id, 2);
    const ids = Array.from({ length: WAITING_BUFFER + 1 }, () => machine.create(0, 1));
    for (const id of ids) {
      machine.evict(0, id, 1);
      machine.deliver('n0 → n1 Inject');
    }
    machine.apply(0, ids.at(-1), 0);
    expect(machine.pending().slice(-2)).toEqual(['n1 → n0 InjectAck', 'n1 → n0 InjectNack']);
    machine.settle();
    expect(ids.map((id) => machine.states(id).indexOf('Exclusive'))).toEqual([1, 1, 1, 1, 0]);
    expect(operandsOf(machine.at(0).take())).toEqual([10]);
  });

  test('a framelet that comes round to where it is still Leaving is refused', () => {
    const machine = scriptedTasks();
    const [id] = machine.load(0, 1);
    machine.evict(0, id, 1);
    machine.deliver('n0 → n1 Inject');
    machine.evict(1, id, 2);
    machine.deliver('n1 → n2 Inject');
    machine.evict(2, id, 0);
    machine.deliver('n2 → n0 Inject', 'n0 → n2 InjectNack');
    machine.settle();
    expect(machine.states(id)).toEqual(['Invalid', 'Invalid', 'Exclusive']);
  });

  test('a set over three quarters full sheds its least recently used framelet', () => {
    const machine = scriptedTasks({ sets: 1, ways: 4 });
    const [first, second] = [2, 2, 2].map((arity) => machine.create(0, arity));
    machine.schedulers[0].shed();
    expect(machine.pending()).toEqual([]);
    machine.apply(0, first, 0);
    machine.create(0, 2);
    machine.schedulers[0].shed();
    expect(machine.inFlight.map(({ block }) => block)).toEqual([second]);
  });

  test('the spill area is counted, and bounded', () => {
    const machine = scriptedTasks({ sets: 2, ways: 2 });
    machine.load(0, 4 + SPILL_LIMIT);
    expect(machine.counters[0].spills).toBe(SPILL_LIMIT);
    machine.at(0).take();
    machine.create(0, 1);
    expect(() => machine.create(0, 1)).toThrow(SpillOverflow);
  });

  test('a short queue runs oldest first, and a long one newest first', () => {
    const machine = scriptedTasks();
    const ids = machine.load(0, 33);
    expect([machine.at(0).take().id, machine.at(0).take().id]).toEqual([ids[32], ids[0]]);
  });
});

describe('attraction', () => {
  test.each([
    ['sdaarc', 6, 0, 1],
    ['sdaarc', 6, 4, 1],
    ['sdaarc', 6, 5, 0],
    ['sdaarc', 6, 6, 0],
    ['random', 6, 0, 0],
    ['none', 6, 0, 0],
  ])('under %s, loads of %i and %i leave the framelet on n%i', (scheduling, own, other, holder) => {
    const machine = scriptedTasks({ scheduling });
    machine.load(0, own);
    machine.load(1, other);
    const id = machine.create(0, 2);
    machine.apply(1, id, 0);
    machine.settle();
    expect(machine.states(id).indexOf('Exclusive')).toBe(holder);
  });

  test('a blank return address draws nothing back', () => {
    const machine = scriptedTasks();
    machine.load(1, 6);
    const id = machine.create(0, 2);
    machine.evict(0, id, 1);
    machine.apply(0, id, 0);
    machine.settle();
    expect(machine.states(id)).toEqual(['Invalid', 'Exclusive', 'Invalid']);
  });

  test('a framelet moves at most four times', () => {
    const machine = scriptedTasks();
    const id = machine.create(0, 2);
    for (const from of [0, 1, 0, 1]) {
      machine.evict(from, id, 1 - from);
      machine.settle();
    }
    machine.load(0, 6);
    machine.apply(1, id, 0);
    expect(machine.settle()).toEqual(['n1 → n0 Apply']);
  });
});

describe('shedding', () => {
  const spread = (machine) => {
    do machine.schedulers.forEach((scheduler) => scheduler.shed());
    while (machine.settle().length > 0);
    return machine.loads();
  };

  test.each([
    ['sdaarc', 8, [8, 0, 0]],
    ['sdaarc', 14, [8, 3, 3]],
    ['sdaarc', 60, [42, 9, 9]],
    ['random', 14, [8, 1, 5]],
    ['none', 60, [60, 0, 0]],
  ])('under %s, %i ready framelets end up as %j', (scheduling, count, loads) => {
    const machine = scriptedTasks({ scheduling });
    machine.load(0, count);
    expect(spread(machine)).toEqual(loads);
  });

  test('a node that has fallen silent is tried again', () => {
    const machine = scriptedTasks({ nodes: 2 });
    machine.load(0, 60);
    spread(machine);
    while (machine.schedulers[1].take());
    expect(spread(machine)).toEqual([51, 0]);
    for (let count = 0; count < 20; count++) machine.schedulers[0].take();
    expect(spread(machine)).toEqual([22, 9]);
  });

  test("a framelet goes by its block's home to the owner", () => {
    const machine = scriptedTasks({ locate: (node) => (node === 1 ? 2 : 1) });
    machine.load(0, 9, 7);
    machine.schedulers[0].shed();
    expect(machine.settle()).toEqual(['n0 → n1 Seek', 'n1 → n2 Inject', 'n2 → n0 InjectAck']);
  });

  test('framelets leave their data only for idle nodes', () => {
    const machine = scriptedTasks({ locate: () => 0 });
    machine.load(0, 20, 7);
    machine.load(2, 1);
    expect(spread(machine)).toEqual([19, 1, 1]);
  });
});
