/** Node 0 fills a ring of pages, and every other node reads each page one round later. */
import { defineWorkload } from 'floe-dsm';
import { requireChoice, requireWhole } from '../ranges.ts';

const PAGES = 4;
const MODES = ['off', 'notify', 'push'] as const;

export default defineWorkload({
  memory: 'mutable',
  /** With `every` above 1, the consumers skip pages, and their curiosity is wasted. */
  params: { rounds: 40, page: 1024, mode: 'push', every: 1, work: 20_000 },

  layout(heap, { rounds, page, mode, every, work }, nodes) {
    requireWhole('rounds', rounds, 1, 2 ** 20);
    requireWhole('page', page, 1, 2 ** 20);
    requireWhole('every', every, 1, 2 ** 20);
    requireWhole('work', work, 0, 2 ** 30);
    requireChoice('mode', mode, MODES);
    return { ring: heap.i32(PAGES * page), errors: heap.i32(nodes) };
  },

  run({ ring, errors }, cpu, { rounds, page, mode, every, work }) {
    const { memory } = cpu;
    const partFor = (round: number) => ({ start: (round % PAGES) * page, length: page });
    const produces = cpu.id === 0;
    const consumes = !produces || cpu.count === 1;
    const curious = mode !== 'off';
    if (curious && consumes) memory.subscribe(ring, { mode: mode as 'push' });
    cpu.barrier();
    cpu.startMeasuring();

    let wrong = 0;
    for (let round = 0; round <= rounds; round++) {
      if (produces && round < rounds) {
        const part = partFor(round);
        for (let at = 0; at < page; at++) ring.set(part.start + at, wordOf(round, at));
        if (curious) memory.publish(ring, part);
      }
      if (consumes && round > 0 && round % every === 0) {
        const { start } = partFor(round - 1);
        for (let at = 0; at < page; at++)
          if (ring.get(start + at) !== wordOf(round - 1, at)) wrong++;
      }
      // Each node has other work, behind which the offers can travel.
      cpu.compute(work);
      cpu.barrier();
    }
    cpu.stopMeasuring();
    errors.set(cpu.id, wrong);
    return { pages: rounds };
  },

  verify({ errors }) {
    for (let node = 0; node < errors.length; node++)
      if (errors.get(node) !== 0) throw new Error(`n${node} read ${errors.get(node)} wrong words`);
  },
});

function wordOf(round: number, at: number): number {
  return (Math.imul(round + 1, 0x10001) + at) | 0;
}
