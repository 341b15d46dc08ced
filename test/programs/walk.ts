import { defineWorkload } from 'floe-dsm';

const BLOCK_BYTES = 1024;

/** Node 0 reads through what node 1 wrote, and goes back to one hot block after each step. */
export default defineWorkload({
  params: { blocks: 64 },
  layout: (heap, { blocks }) => ({ cold: heap.u8(blocks * BLOCK_BYTES), hot: heap.u8(1) }),
  run({ cold, hot }, cpu, { blocks }) {
    if (cpu.id === 1) for (let block = 0; block < blocks; block++) cold.set(block * BLOCK_BYTES, 1);
    cpu.barrier();
    if (cpu.id !== 0) return 0;
    let sum = hot.get(0);
    cpu.startMeasuring();
    for (let block = 0; block < blocks; block++) sum += cold.get(block * BLOCK_BYTES) + hot.get(0);
    cpu.stopMeasuring();
    return sum;
  },
});
