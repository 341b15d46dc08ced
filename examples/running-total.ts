/**
 * Node 0 adds up the others' results in whatever order they come, with no lock and no barrier.
 *
 *   npx floe run examples/running-total.ts --protocol write-once
 */
import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  params: { terms: 100 },

  layout: (heap, { terms }) => ({ squares: heap.cells(terms) }),

  run({ squares }, cpu, { terms }) {
    for (let term = cpu.id; term < terms; term += cpu.count) squares.set(term, term * term);
    if (cpu.id !== 0) return null;

    const left = new Set(Array.from({ length: terms }, (_, term) => term));
    let total = 0;
    while (left.size > 0) {
      const ready = squares.any([...left]);
      total += squares.get(ready);
      left.delete(ready);
    }
    return total;
  },
});
