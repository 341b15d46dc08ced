import { describe, expect, test } from 'vitest';
import { scriptedTasks } from '../../test/scripted-tasks.ts';
import { SCHEDULING_POLICIES } from './policies.ts';

/** The nodes take turns, each running one framelet. What an operand stands for is kept beside it. */
function fibonacci(machine, n) {
  const frames = new Map();
  const send = (node, [id, slot], value) => {
    frames.get(id).values[slot] = value;
    machine.apply(node, id, slot);
  };
  const create = (node, arity, run) => {
    const id = machine.create(node, arity);
    frames.set(id, { run, values: [] });
    return id;
  };
  const call = (creator, n, answer) =>
    create(creator, 0, (node) => {
      if (n < 2) return answer(node, n);
      const sum = create(node, 2, (adder, [left, right]) => answer(adder, left + right));
      for (const slot of [0, 1])
        call(node, n - 1 - slot, (from, value) => send(from, [sum, slot], value));
    });

  const results = [];
  call(0, n, (_, value) => results.push(value));
  do {
    machine.schedulers.forEach((scheduler, node) => {
      const frame = frames.get(scheduler.take()?.id);
      frame?.run(node, frame.values);
      scheduler.shed();
    });
  } while (machine.settle().length > 0 || machine.loads().some(Boolean));
  return results;
}

describe.each(SCHEDULING_POLICIES)('under %s', (scheduling) => {
  test.each([1, 2, 4, 8])(
    'fib(12) on %i nodes takes 465 + 232 executions, and leaves nothing',
    (nodes) => {
      const machine = scriptedTasks({ nodes, scheduling });
      expect(fibonacci(machine, 12)).toEqual([144]);
      const executions = machine.counters.map((counters) => counters.executions);
      expect(executions.reduce((sum, count) => sum + count)).toBe(697);
      expect(executions[0] === 697).toBe(scheduling === 'none' || nodes === 1);
      for (const { controller } of machine.schedulers)
        expect(controller.save()).toEqual({ framelets: [], whereabouts: [] });
    },
  );
});
