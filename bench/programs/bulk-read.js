import { defineWorkload } from 'floe-dsm';

const PIECE_BYTES = 2 ** 20;

// Node 0 reads two arrays that node 1 has written, the first to warm up.
export default defineWorkload({
  params: { bytes: 0 },
  layout: (heap, { bytes }) => [heap.u8(bytes), heap.u8(bytes)],
  run([first, second], cpu, { bytes }) {
    const piece = new Uint8Array(PIECE_BYTES).fill(cpu.id);
    const sweep = (array, how) => {
      for (let at = 0; at < bytes; at += PIECE_BYTES) array[how](at, piece);
    };
    if (cpu.id === 1) for (const array of [first, second]) sweep(array, 'write');
    cpu.barrier();
    if (cpu.id !== 0) return;
    sweep(first, 'read');
    cpu.startMeasuring();
    sweep(second, 'read');
    cpu.stopMeasuring();
    if (piece.includes(0)) throw new Error('the data did not arrive');
  },
});
