/** Every node adds to one counter under a lock, and to another atomically: pure contention. */
import { defineWorkload } from 'floe-dsm';
import { requireWhole } from '../ranges.ts';

export default defineWorkload({
  memory: 'mutable',
  params: { increments: 50 },

  layout(heap, { increments }, nodes) {
    requireWhole('increments', increments, 0, 2 ** 22);
    return { lock: heap.lock(), locked: heap.i32(1), atomic: heap.i32(1), sums: heap.f64(nodes) };
  },

  run({ lock, locked, atomic, sums }, cpu, { increments }) {
    let sum = 0;
    for (let step = 0; step < increments; step++) {
      lock.acquire();
      const old = locked.get(0);
      locked.set(0, old + 1);
      lock.release();
      sum += old + atomic.add(0, 1);
    }
    sums.set(cpu.id, sum);
    cpu.barrier();
    return locked.get(0);
  },

  /** Each counter must have shown each value from 0 up exactly once. */
  verify({ locked, atomic, sums }, { increments }) {
    const expected = increments * sums.length;
    for (const [name, counter] of Object.entries({ locked, atomic })) {
      if (counter.get(0) !== expected)
        throw new Error(`the ${name} counter is ${counter.get(0)}, not ${expected}`);
    }
    let seen = 0;
    for (let node = 0; node < sums.length; node++) seen += sums.get(node);
    if (Math.abs(seen - expected * (expected - 1)) > seen * 2 ** -50)
      throw new Error('two nodes saw the same count');
  },
});
