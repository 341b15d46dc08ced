/** The litmus runner's barrier, with a node that comes very late or never. */
import { defineWorkload } from 'floe-dsm';
import { modelledClock } from '../../packages/verify/src/litmus/program/clock.ts';
import { meetingPlace, Rendezvous } from '../../packages/verify/src/litmus/program/rendezvous.ts';

export default defineWorkload({
  params: { absent: false },
  layout: (heap, _params, nodes) => ({ place: meetingPlace(heap, nodes), mark: heap.i32(1) }),
  run({ place, mark }, cpu, { absent }) {
    const rendezvous = new Rendezvous(place, cpu, modelledClock(cpu, 7));
    if (cpu.id === 1) {
      if (absent) return;
      cpu.compute(1e9);
      mark.set(0, 7);
    }
    rendezvous.meet();
    const seen = mark.get(0);
    rendezvous.meet();
    return seen;
  },
});
