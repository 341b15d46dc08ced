import { defineWorkload } from 'floe-dsm';
import { checksum, matrix, multiplyShared } from './multiply.js';

export default defineWorkload({
  params: { size: 0, rounds: 0 },
  layout: (heap, { size }) => [0, 1, 2].map(() => heap.f64(size * size)),
  run([a, b, c], cpu, { size, rounds }) {
    const values = matrix(size);
    for (const array of [a, b, c]) array.write(0, values);
    multiplyShared(a, b, c, size);
    cpu.startMeasuring();
    for (let round = 0; round < rounds; round++) multiplyShared(a, b, c, size);
    cpu.stopMeasuring();
    c.read(0, values);
    return checksum(values);
  },
});
