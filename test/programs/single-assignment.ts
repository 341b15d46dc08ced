/** Plain arrays, barriers and a lock, with each element written once: right on any kind of memory. */
import { defineWorkload } from 'floe-dsm';

const ROUNDS = 3;

export default defineWorkload({
  params: { atomic: false },
  layout: (heap, _, nodes) => ({
    words: heap.i32(nodes),
    bytes: heap.u8(2 * nodes),
    singles: heap.f32(nodes),
    held: heap.f64(2 * ROUNDS * nodes),
    lock: heap.lock(),
  }),
  run({ words, bytes, singles, held, lock }, cpu, { atomic }) {
    if (atomic) words.add(0, 1);
    words.set(cpu.id, 2 ** 32 - 1.5);
    bytes.write(2 * cpu.id, Uint8Array.of(cpu.id, 255));
    singles.set(cpu.id, 0.1);
    for (let round = 0; round < ROUNDS; round++) {
      lock.acquire();
      const takenMs = performance.now();
      cpu.compute(100_000);
      held.write(2 * (ROUNDS * cpu.id + round), Float64Array.of(takenMs, performance.now()));
      lock.release();
      cpu.barrier();
    }
    const all = new Uint8Array(bytes.length);
    bytes.read(0, all);
    const times = new Float64Array(held.length);
    held.read(0, times);
    const turns = Array.from({ length: ROUNDS * cpu.count }, (_, turn) => 2 * turn).sort(
      (a, b) => times[a] - times[b],
    );
    const last = cpu.count - 1;
    return {
      values: [words.get(last), singles.get(last), ...all.subarray(-2)],
      // Only under `sim` do the nodes share a clock.
      exclusive: turns.slice(1).every((turn, at) => times[turn] >= times[turns[at] + 1]),
    };
  },
});
