import { describe, expect, test } from 'vitest';
import { BLOCKS, scriptedMachine } from '../../test/scripted-machine.ts';
import { protocolNamed } from '../registry.ts';

// The home of x, y, z and u is n0, and that of v is n1.
describe.each(['s-coma', 'cc-numa', 'start-ng'])('the directory of %s', (name) => {
  const scripted = (size) => scriptedMachine(protocolNamed(name), { nodes: 5, sets: 2, ...size });
  const ofX = (list) => list.find(({ block }) => BLOCKS[block] === 'x');

  /** Where x is when all is quiet. The directory must list every copy. */
  function copiesOfX(machine) {
    expect(machine.settle().controllers.flatMap((controller) => controller.unfinished())).toEqual(
      [],
    );
    const saved = machine.controllers.map((controller) => controller.save());
    const copies = saved.flatMap(({ lines }, node) => (ofX(lines) ? [[node, ofX(lines)]] : []));
    expect(ofX(saved[0].home).holders).toEqual(expect.arrayContaining(copies.map(([n]) => n)));
    return copies.map(([node, { state, data }]) => `n${node} ${state} ${data[0]}`);
  }

  test('a clean remote read takes two messages, and an untouched line reads as zero', () => {
    const machine = scripted().read('n1', 'x');
    expect(machine.transcript()).toEqual(['n1 → n0 ReadRequest x', 'n0 → n1 DataShared x']);
    expect(machine.seen.n1).toBe(0);
  });

  test('a miss on a clean line at its home takes none', () => {
    const machine = scripted().write('n1', 'v', 7);
    expect(machine.transcript()).toEqual([]);
    expect(machine.read('n2', 'v').seen.n2).toBe(7);
  });

  test('a write to a line with three other sharers completes only after three acknowledgements', () => {
    const machine = scripted().read('n1', 'x').read('n2', 'x').read('n3', 'x');
    machine.startWrite('n4', 'x', 7).deliver('n4 → n0 WriteRequest x');
    for (const sharer of ['n3', 'n1', 'n2']) {
      expect(machine.pending()).not.toContain('n0 → n4 DataModified x');
      machine.deliver(`n0 → ${sharer} Invalidate x`, `${sharer} → n0 InvalidateAck x`);
    }
    expect(machine.pending()).toEqual(['n0 → n4 DataModified x']);
    expect(copiesOfX(machine)).toEqual(['n4 Modified 7']);
  });

  test('a read of a modified line goes through home, and invalidates the owner', () => {
    const machine = scripted().write('n1', 'x', 7).read('n2', 'x');
    expect(machine.transcript()).toEqual([
      'n2 → n0 ReadRequest x',
      'n0 → n1 Invalidate x',
      'n1 → n0 InvalidateAck x',
      'n0 → n2 DataShared x',
    ]);
    expect(copiesOfX(machine)).toEqual(['n2 Shared 7']);
  });

  test("two nodes that each wait for the other's modified line keep serving requests", () => {
    const machine = scripted().write('n2', 'x', 1).write('n3', 'y', 2);
    machine.startRead('n2', 'y').startRead('n3', 'x');
    machine.deliver('n2 → n0 ReadRequest y', 'n3 → n0 ReadRequest x');
    machine.deliver('n0 → n2 Invalidate x', 'n0 → n3 Invalidate y');
    expect(machine.pending()).toEqual(['n2 → n0 InvalidateAck x', 'n3 → n0 InvalidateAck y']);
    expect(copiesOfX(machine)).toEqual(['n3 Shared 1']);
    expect(machine.seen).toEqual({ n2: 2, n3: 1 });
  });

  test('an invalidation that overtakes its data waits until the read has been made', () => {
    const machine = scripted().write('n0', 'x', 1).startRead('n1', 'x');
    machine.deliver('n1 → n0 ReadRequest x', 'n0 → n0 Invalidate x');
    machine.startWrite('n2', 'x', 2).deliver('n2 → n0 WriteRequest x', 'n0 → n1 Invalidate x');
    expect(machine.pending()).toEqual(['n0 → n1 DataShared x']);
    expect(copiesOfX(machine)).toEqual(['n2 Modified 2']);
    expect(machine.seen.n1).toBe(1);
  });

  describe('when a node has dropped x and reads it again as another writes', () => {
    function crossed() {
      const machine = scripted({ sets: 1, ways: 1 }).read('n1', 'x').read('n1', 'y');
      machine.startWrite('n2', 'x', 7).startRead('n1', 'x');
      return machine.deliver('n2 → n0 WriteRequest x', 'n1 → n0 ReadRequest x');
    }

    test('the invalidation waits for the Retry, and the read is then made again', () => {
      const machine = crossed().deliver('n0 → n1 Invalidate x');
      expect(machine.pending()).toEqual(['n0 → n1 Retry x']);
      expect(machine.forget().settle().transcript()).toEqual([
        'n0 → n1 Retry x',
        'n1 → n0 InvalidateAck x',
        'n0 → n1 Resume x',
        'n0 → n2 DataModified x',
        'n1 → n0 ReadRequest x',
        'n0 → n2 Invalidate x',
        'n2 → n0 InvalidateAck x',
        'n0 → n1 DataShared x',
      ]);
      expect(copiesOfX(machine)).toEqual(['n1 Shared 7']);
    });

    test('a Retry that overtakes the invalidation sets off no traffic, however long that takes', () => {
      const machine = crossed().deliver('n0 → n1 Retry x');
      expect(machine.pending()).toEqual(['n0 → n1 Invalidate x']);
      expect(copiesOfX(machine)).toEqual(['n1 Shared 7']);
      expect(machine.at('n0').counters.retries).toBe(1);
    });
  });

  test('a Resume may overtake its Retry', () => {
    const machine = scripted().read('n1', 'x').startWrite('n2', 'x', 7);
    machine.deliver('n2 → n0 WriteRequest x', 'n0 → n1 Invalidate x').startRead('n1', 'x');
    machine.deliver('n1 → n0 ReadRequest x', 'n1 → n0 InvalidateAck x', 'n0 → n1 Resume x');
    expect(machine.pending()).toEqual(['n0 → n1 Retry x', 'n0 → n2 DataModified x']);
    expect(copiesOfX(machine)).toEqual(['n1 Shared 7']);
  });

  test('sharers that all write at once are each retried at most once, and none is passed over', () => {
    const writers = ['n1', 'n2', 'n3', 'n4'];
    const machine = scripted();
    for (const node of writers) machine.read(node, 'x');
    for (const [at, node] of writers.entries()) machine.startWrite(node, 'x', at + 1);
    const grants = machine
      .forget()
      .settle()
      .transcript()
      .filter((line) => /DataModified/.test(line));
    expect(grants).toEqual(writers.map((node) => `n0 → ${node} DataModified x`));
    expect(machine.at('n0').counters.retries).toBe(3);
  });

  test('a write-back that crosses an invalidation brings the data instead', () => {
    const machine = scripted({ sets: 1, ways: 1 }).write('n1', 'x', 7);
    machine.startRead('n1', 'y').startRead('n2', 'x');
    machine.deliver('n2 → n0 ReadRequest x', 'n0 → n1 Invalidate x');
    expect(machine.pending()).toEqual(['n1 → n0 WriteBack x']);
    expect(copiesOfX(machine)).toEqual(['n2 Shared 7']);
  });
});
