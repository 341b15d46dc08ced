// Node 1 writes ten blocks. Node 0 reads three before its region, four in it, and three after.
import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  params: { marking: 'all' },
  layout: (heap) => Array.from({ length: 10 }, () => heap.i32(1)),
  run(cells, cpu, { marking }) {
    const marks = marking === 'all' || (marking === 'first' && cpu.id === 0);
    const read = (first, end) => cpu.id === 0 && cells.slice(first, end).map((cell) => cell.get(0));
    if (cpu.id === 1) for (const cell of cells) cell.set(0, 1);
    cpu.barrier();
    read(0, 3);
    cpu.compute(5e6);
    if (marks) cpu.startMeasuring();
    read(3, 7);
    cpu.compute(1e6);
    if (marks) cpu.stopMeasuring();
    read(7, 10);
  },
});
