// floe run examples/sum-of-squares.ts --nodes 4 -- --cells 50000
import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  params: { cells: 100_000 },

  layout: (heap, { cells }) => ({
    squares: heap.f64(cells),
    total: heap.f64(1),
    lock: heap.lock(),
  }),

  run({ squares, total, lock }, cpu, { cells }) {
    const boundary = (id: number) => Math.floor((cells * id) / cpu.count);
    for (let i = boundary(cpu.id); i < boundary(cpu.id + 1); i++) squares.set(i, i * i);
    cpu.barrier();

    // Each node adds up what its neighbour wrote, so every block has to cross the network.
    const neighbour = (cpu.id + 1) % cpu.count;
    let sum = 0;
    for (let i = boundary(neighbour); i < boundary(neighbour + 1); i++) sum += squares.get(i);

    lock.acquire();
    total.set(0, total.get(0) + sum);
    lock.release();
    cpu.barrier();
    return total.get(0);
  },

  verify(_shared, { cells }, total) {
    const expected = ((cells - 1) * cells * (2 * cells - 1)) / 6;
    if (Math.abs(total - expected) > 1e-9 * expected)
      throw new Error(`${total} is not ${expected}`);
  },
});
