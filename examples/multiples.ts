/** Each node counts the multiples of three in its share of some numbers. The tutorial starts here. */
import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  params: { numbers: 20_000, spacing: 1 },

  layout: (heap, { spacing }, nodes) => ({ counts: heap.i32(nodes * spacing) }),

  run({ counts }, cpu, { numbers, spacing }) {
    const own = cpu.id * spacing;
    for (let number = cpu.id; number < numbers; number += cpu.count) {
      cpu.compute(200);
      if (number % 3 === 0) counts.set(own, counts.get(own) + 1);
    }
    cpu.barrier();
    let total = 0;
    for (let node = 0; node < cpu.count; node++) total += counts.get(node * spacing);
    return total;
  },
});
