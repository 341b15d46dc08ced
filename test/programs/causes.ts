/** Each case misses for one reason, on the array `culprit`. The array `bystander` is used in private. */
import { defineWorkload } from 'floe-dsm';

const ROUNDS = 20;
const PER_BLOCK = 128;

const cases = {
  cold({ culprit }) {
    for (let at = 0; at < culprit.length; at++) culprit.get(at);
  },
  capacity({ culprit }, cpu) {
    if (cpu.id > 0) return;
    for (let round = 0; round < 5; round++)
      for (let at = 0; at < culprit.length; at += PER_BLOCK) culprit.set(at, round);
  },
  producerConsumer({ culprit }, cpu) {
    for (let round = 1; round <= ROUNDS; round++) {
      // The first element of each block never changes, as at the edge of a grid.
      for (let at = 0; at < 4 * PER_BLOCK && cpu.id === 0; at++)
        culprit.set(at, (at % PER_BLOCK) / round);
      cpu.barrier();
      for (let at = 0; at < 4 * PER_BLOCK && cpu.id > 0; at++) culprit.get(at);
      cpu.barrier();
    }
  },
  migratory({ culprit, lock }) {
    for (let round = 0; round < ROUNDS; round++) {
      lock.acquire();
      for (let at = 0; at < 4 * PER_BLOCK; at += PER_BLOCK) culprit.set(at, culprit.get(at) + 1);
      lock.release();
    }
  },
  falseSharing({ culprit }, cpu) {
    for (let round = 0; round < 50 * ROUNDS; round++) {
      culprit.set(cpu.id, culprit.get(cpu.id) + 1);
      cpu.compute(2000);
    }
  },
  /** Only node 0 writes, and the others read a constant that lies beside what it writes. */
  falseReaders({ culprit }, cpu) {
    for (let round = 0; round < 50 * ROUNDS; round++) {
      if (cpu.id === 0) culprit.set(0, round);
      else culprit.get(1);
      cpu.compute(2000);
    }
  },
};

export default defineWorkload({
  params: { case: 'cold' },
  layout: (heap, _params, nodes) => ({
    bystander: heap.f64(nodes * PER_BLOCK),
    culprit: heap.f64(64 * PER_BLOCK),
    lock: heap.lock(),
  }),
  run(shared, cpu, params) {
    shared.bystander.set(cpu.id * PER_BLOCK, 1);
    cases[params.case](shared, cpu);
  },
});
