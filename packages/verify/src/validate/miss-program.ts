/** Node 0 reads one line on a quiet machine, and measures how long that takes. */
import { defineWorkload } from 'floe-dsm';

const LINE_BYTES = 32;
/** The nodes take turns to be the home of four lines. */
const STRIPE_BYTES = 4 * LINE_BYTES;
/** Long enough for the others to fall asleep at the next barrier. */
const SETTLING_CYCLES = 100_000;
const VALUE = 7;

export default defineWorkload({
  /** With `displaced`, node 0 reads the line and then the next. An owner of -1 leaves the line clean. */
  params: { home: 0, owner: -1, displaced: false },
  layout: (heap, _params, nodes) => heap.u8(nodes * STRIPE_BYTES),
  run(bytes, cpu, { home, owner, displaced }) {
    const at = home * STRIPE_BYTES;
    if (cpu.id === owner) bytes.set(at, VALUE);
    cpu.barrier();
    if (cpu.id === 0) {
      if (displaced) for (const line of [0, 1]) bytes.get(at + line * LINE_BYTES);
      cpu.compute(SETTLING_CYCLES);
      cpu.startMeasuring();
      const value = bytes.get(at);
      cpu.stopMeasuring();
      if (value !== (owner < 0 ? 0 : VALUE)) throw new Error('the read gave the wrong value');
    }
    cpu.barrier();
  },
});
