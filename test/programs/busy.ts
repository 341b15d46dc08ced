// Node 1 leaves its private loop only once node 0 has been served a block that node 1 holds. The
// signal goes through a file, since touching shared memory would itself give the controller a turn.
import { existsSync, writeFileSync } from 'node:fs';
import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  layout: (heap) => heap.i32(1),
  run(cell, cpu) {
    if (cpu.id === 1) cell.set(0, 7);
    cpu.barrier();
    if (cpu.id === 1) {
      writeFileSync('busy', '');
      while (!existsSync('served'));
      return 0;
    }
    while (!existsSync('busy'));
    const value = cell.get(0);
    writeFileSync('served', '');
    return value;
  },
});
