// Node 0 fills 16 MiB of frames and is still running when node 1 throws.
import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  layout: (heap) => heap.u8(2 ** 24),
  run(bytes, cpu) {
    if (cpu.id === 0) bytes.write(0, new Uint8Array(bytes.length));
    cpu.barrier();
    if (cpu.id === 1) throw new Error('enough');
    for (;;);
  },
});
