/** Node 0 sends the same 80 bytes to each other node, and measures how long that occupies it. */
import { defineWorkload } from 'floe-dsm';

const WORDS = Int32Array.from({ length: 20 }, (_, at) => at * at);

export default defineWorkload({
  params: { tagOn: false },
  layout() {},
  run(_shared, cpu, { tagOn }) {
    const [express, basic] = [cpu.express(), cpu.basic()];
    if (cpu.id > 0) {
      const got = tagOn ? express.receive().tagOn : basic.receive().words;
      if (got?.join() !== WORDS.join()) throw new Error('the data did not arrive intact');
      return;
    }
    const others = Array.from({ length: cpu.count - 1 }, (_, index) => index + 1);
    cpu.startMeasuring();
    if (tagOn) express.send(others, 0, { tagOn: WORDS });
    else basic.send(others, WORDS);
    cpu.stopMeasuring();
  },
});
