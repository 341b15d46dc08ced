/** One kind of synchronisation over and over, made of shared memory or of active messages. */
import { defineWorkload } from 'floe-dsm';
import { activeSynchronisation, type Synchronisation } from '../active-synchronisation.ts';
import { requireChoice, requireWhole } from '../ranges.ts';

export default defineWorkload({
  memory: 'mutable',
  params: { with: 'messages', operation: 'lock', rounds: 100 },

  layout(heap, params, nodes) {
    requireChoice('with', params.with, ['messages', 'memory']);
    requireChoice('operation', params.operation, ['lock', 'barrier', 'add']);
    requireWhole('rounds', params.rounds, 1, 2 ** 16);
    const logs = Array.from({ length: nodes }, () => heap.i32(params.rounds));
    return { lock: heap.lock(), counter: heap.i32(1), logs };
  },

  run({ lock, counter, logs }, cpu, params) {
    const using: Synchronisation =
      params.with === 'messages'
        ? activeSynchronisation(cpu)
        : { lock, barrier: () => cpu.barrier(), add: (amount) => counter.add(0, amount) };
    const increment = () => {
      const old = counter.get(0);
      counter.set(0, old + 1);
      return old;
    };

    /** Each returns a value of the counter that no other node should see. */
    const operations: Record<string, (round: number) => number> = {
      add: () => using.add(1),
      lock() {
        using.lock.acquire();
        const old = increment();
        using.lock.release();
        return old;
      },
      // The nodes take turns, and only the barrier keeps them in step.
      barrier(round) {
        const old = round % cpu.count === cpu.id ? increment() : -1;
        using.barrier();
        if (old >= 0 && old !== round)
          throw new Error(`round ${round} found the counter at ${old}`);
        return old;
      },
    };

    const log = new Int32Array(params.rounds);
    using.barrier();
    cpu.startMeasuring();
    for (let round = 0; round < params.rounds; round++)
      log[round] = operations[params.operation]!(round);
    cpu.stopMeasuring();
    logs[cpu.id]!.write(0, log);
    return { operations: params.rounds * (params.operation === 'barrier' ? 1 : cpu.count) };
  },

  verify({ logs }, { rounds }, output) {
    const all = new Int32Array(logs.length * rounds);
    logs.forEach((log, node) => log.read(0, all.subarray(node * rounds, (node + 1) * rounds)));
    const seen = all.filter((value) => value >= 0).sort();
    if (seen.length !== output.operations || seen.some((value, at) => value !== at))
      throw new Error('the nodes did not see each value of the counter exactly once');
  },
});
