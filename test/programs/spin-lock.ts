import { defineWorkload } from 'floe-dsm';

const FLAG = 777;

/** Every node tests a word that node 0 has set, and then they all count under a test-and-set lock. */
export default defineWorkload({
  layout: (heap) => ({ words: heap.i32(1000), count: heap.i32(1) }),
  run({ words, count }, cpu) {
    if (cpu.id === 0) words.set(FLAG, -5);
    cpu.barrier();
    cpu.startMeasuring();
    const seen = words.compareExchange(FLAG, 0, 1);
    cpu.stopMeasuring();
    if (seen !== -5) throw new Error(`the test found ${seen}`);
    cpu.barrier();
    if (cpu.id === 0) words.set(FLAG, 0);
    for (let turn = 0; turn < 20; turn++) {
      while (words.compareExchange(FLAG, 0, cpu.id + 1) !== 0);
      const before = count.get(0);
      cpu.compute(5000);
      count.set(0, before + 1);
      words.set(FLAG, 0);
    }
    cpu.barrier();
    return count.get(0);
  },
});
