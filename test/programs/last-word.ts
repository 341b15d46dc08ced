/** The last node overwrites what node 0 has a copy of, and finishes without telling anybody. */
import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  layout: (heap) => ({ word: heap.i32(1) }),
  run({ word }, cpu) {
    word.get(0);
    cpu.barrier();
    if (cpu.id < cpu.count - 1) return;
    // By then, node 0 has left the barrier.
    cpu.compute(20_000_000);
    word.set(0, 1);
  },
  verify({ word }) {
    if (word.get(0) !== 1) throw new Error('verify read an old copy');
  },
});
