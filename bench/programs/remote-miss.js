import { defineWorkload } from 'floe-dsm';

// Node 0 reads, one at a time, blocks whose home and only copy are both on the last node.
export default defineWorkload({
  params: { misses: 0, blockSize: 0 },
  layout: (heap, { misses, blockSize }, nodes) => heap.u8(2 * misses * nodes * blockSize),
  run(bytes, cpu, { misses, blockSize }) {
    const owner = cpu.count - 1;
    const place = (miss) => (miss * cpu.count + owner) * blockSize;
    if (cpu.id === owner) for (let miss = 0; miss < 2 * misses; miss++) bytes.set(place(miss), 1);
    cpu.barrier();
    if (cpu.id !== 0) return 0;
    let sum = 0;
    for (let miss = 0; miss < misses; miss++) sum += bytes.get(place(miss));
    cpu.startMeasuring();
    for (let miss = misses; miss < 2 * misses; miss++) sum += bytes.get(place(miss));
    cpu.stopMeasuring();
    return sum;
  },
});
