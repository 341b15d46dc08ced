/** Uses and misuses write-once cells, on any protocol. */
import { defineWorkload } from 'floe-dsm';

const check = (holds, what) => {
  if (!holds) throw new Error(what);
};
const throws = (action, text) => {
  try {
    action();
  } catch (error) {
    return check(error.message.includes(text), error.message);
  }
  throw new Error(`nothing threw "${text}"`);
};

const MODES = {
  /** Node 1 writes one cell only when node 0 has seen another, so `any` has one right answer. */
  sound({ data: { cells }, go }, cpu) {
    throws(() => cells.get(300), 'index 300 is out of range for "data.cells"');
    throws(() => cells.prefetch(299, 2), 'a run of 2 elements from index 299');
    throws(() => cells.any([]), 'any() takes a list of 1 to');
    throws(() => cells.any([0, 0.5]), 'index 0.5 is out of range');
    if (cpu.memory.columns === 0) {
      throws(() => cpu.memory.tint(cells, 'cells'), 'no columns');
      throws(() => cpu.memory.subscribe(cells), 'no curious caching');
    }
    if (cpu.id === 1) {
      cpu.compute(1e6);
      cells.set(150, 0);
      cpu.memory.publish(cells);
      go.get(0);
      cells.write(
        0,
        Float64Array.from({ length: 150 }, (_, at) => at / 2),
      );
    }
    if (cpu.id !== 0) return null;
    cells.prefetch(0, 300);
    const ready = cells.any([0, 70, 150, 299]);
    go.set(0, NaN);
    const all = new Float64Array(151);
    cells.read(0, all);
    return [ready, all.reduce((sum, value) => sum + value), Number.isNaN(go.get(0))];
  },
  /** Nobody reads the cell, so only waiting for the network to empty can find this. */
  twice({ data: { cells } }, cpu) {
    if (cpu.id > 0) cells.set(201, 7);
  },
  unwritten({ data: { cells }, lock }, cpu) {
    // Whichever of n0 and n2 gets the lock goes straight on to the read.
    if (cpu.id % 2 === 0) {
      lock.acquire();
      cells.get(201);
    }
    if (cpu.id === 1) cells.any([5, 105, 205]);
    cpu.barrier();
  },
};

export default defineWorkload({
  params: { mode: 'sound' },
  layout: (heap) => ({ go: heap.cells(1), data: { cells: heap.cells(300) }, lock: heap.lock() }),
  run: (shared, cpu, { mode }) => MODES[mode](shared, cpu),
});
