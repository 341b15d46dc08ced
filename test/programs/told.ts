/** One node writes and then says so in a message. The other must not find its old copy. */
import { defineWorkload } from 'floe-dsm';

const [WRITER, READER] = [1, 2];

export default defineWorkload({
  layout: (heap) => ({ cell: heap.i32(1) }),
  run({ cell }, cpu) {
    const queue = cpu.express();
    for (let round = 1; round <= 100; round++) {
      if (cpu.id === WRITER) {
        cell.set(0, round);
        queue.send(READER, round);
        queue.receive();
      } else if (cpu.id === READER) {
        queue.receive();
        if (cell.get(0) !== round) throw new Error(`round ${round} read ${cell.get(0)}`);
        queue.send(WRITER, round);
      }
    }
  },
});
