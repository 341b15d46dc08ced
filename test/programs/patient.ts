// Says that it has begun, and then keeps the network busy.
import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  params: { rounds: 100 },
  layout: (heap) => heap.i32(1),
  run(count, cpu, { rounds }) {
    cpu.barrier();
    if (cpu.id === 0) console.error('begun');
    for (let round = 0; round < rounds; round++) {
      count.add(0, 1);
      cpu.barrier();
    }
    return count.get(0);
  },
});
