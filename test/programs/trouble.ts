import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  params: { kind: '' },
  layout: (heap) => ({ table: { cells: heap.f64(10) }, queue: heap.lock() }),
  run({ table, queue }, cpu, { kind }) {
    const culprit = cpu.id === 1;
    if (kind === 'throw' && culprit) throw new Error('no luck');
    if (kind === 'range' && culprit) for (let at = 0; ; at++) table.cells.get(at);
    if (kind === 'exit' && culprit) process.exit(0);
    if (kind === 'deadlock') {
      if (culprit) queue.acquire();
      cpu.barrier();
      if (!culprit) queue.acquire();
    }
    if (kind === 'forever') {
      console.log('spinning');
      for (;;) table.cells.get(0);
    }
    cpu.barrier();
  },
  verify(_shared, { kind }) {
    if (kind === 'verify') throw new Error('wrong answer');
  },
});
