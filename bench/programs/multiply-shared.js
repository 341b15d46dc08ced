import { defineWorkload } from 'floe-dsm';
import { checksum, matrix, multiplyShared, rowsOf } from './multiply.js';

// Node 0 starts with all the data. Unless `cold`, one product moves it before the measurement.
export default defineWorkload({
  params: { size: 0, rounds: 0, cold: false },
  layout: (heap, { size }) => [0, 1, 2].map(() => heap.f64(size * size)),
  run([a, b, c], cpu, { size, rounds, cold }) {
    const values = matrix(size);
    const rows = rowsOf(cpu.id, cpu.count, size);
    if (cpu.id === 0) for (const array of [a, b, c]) array.write(0, values);
    cpu.barrier();
    if (!cold) multiplyShared(a, b, c, size, ...rows);
    cpu.barrier();
    cpu.startMeasuring();
    for (let round = 0; round < rounds; round++) multiplyShared(a, b, c, size, ...rows);
    cpu.stopMeasuring();
    cpu.barrier();
    if (cpu.id === 0) c.read(0, values);
    return checksum(values);
  },
});
