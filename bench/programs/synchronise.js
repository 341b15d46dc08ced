import { defineWorkload } from 'floe-dsm';

// Barriers, or turns at one lock, after as many to warm up. The output counts changes of holder.
export default defineWorkload({
  params: { kind: '', rounds: 0 },
  layout: (heap) => ({ lock: heap.lock(), last: heap.i32(2) }),
  run({ lock, last }, cpu, { kind, rounds }) {
    const step = (measured) => {
      if (kind === 'barrier') return cpu.barrier();
      lock.acquire();
      if (last.exchange(0, cpu.id) !== cpu.id && measured) last.add(1, 1);
      lock.release();
    };
    for (let round = 0; round < rounds; round++) step(false);
    cpu.barrier();
    cpu.startMeasuring();
    for (let round = 0; round < rounds; round++) step(true);
    cpu.barrier();
    cpu.stopMeasuring();
    return last.get(1);
  },
});
