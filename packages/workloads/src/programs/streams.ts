/**
 * Node 0 maps an input stream to an output stream through a table, as in section 5.3.2 of Chiou's
 * thesis. The streams are never used twice in time to hit, but under LRU they push the table out.
 * The other nodes only hold what it evicts.
 */
import { defineWorkload } from 'floe-dsm';
import { noiseWord } from '../noise.ts';
import { requireChoice, requireWhole } from '../ranges.ts';

const POLICIES = ['lru', 'isolated', 'shared', 'shared-full'];
/** Puts the two streams in different sets, of a memory whose columns have 4 KiB. */
const GAP_BYTES = 2048;

export default defineWorkload({
  memory: 'mutable',
  params: { items: 20_000, table: 8192, stream: 12_288, policy: 'shared' },

  layout(heap, { items, table, stream, policy }) {
    requireWhole('items', items, 1, 2 ** 30);
    requireWhole('table', table, 1, 2 ** 24);
    requireWhole('stream', stream, 1, 2 ** 24);
    requireChoice('policy', policy, POLICIES);
    return {
      table: heap.i32(table),
      input: heap.i32(stream),
      gap: heap.u8(GAP_BYTES),
      output: heap.i32(stream),
    };
  },

  run({ table, input, output }, cpu, { items, policy }) {
    if (cpu.id > 0) return undefined;
    if (policy !== 'lru') {
      const { memory } = cpu;
      const all = Array.from({ length: memory.columns }, (_, column) => column);
      const forStreams = policy === 'isolated' ? 2 : 1;
      for (const [name, array] of Object.entries({ table, input, output }))
        memory.tint(array, name);
      memory.setColumns('input', [0]);
      memory.setColumns('output', [forStreams - 1]);
      memory.setColumns('table', policy === 'shared-full' ? all : all.slice(forStreams));
    }
    for (let at = 0; at < table.length; at++) table.set(at, entry(at));
    for (let at = 0; at < input.length; at++) input.set(at, noiseWord(at) >>> 1);

    const warmUp = table.length;
    let sum = 0;
    for (let item = 0; item < warmUp + items; item++) {
      if (item === warmUp) cpu.startMeasuring();
      const at = item % input.length;
      const value = table.get((input.get(at) + item) % table.length);
      output.set(at, value);
      sum = (sum + value) | 0;
    }
    return sum;
  },

  verify({ table, output }, { items }, sum) {
    const total = table.length + items;
    let expected = 0;
    for (let item = 0; item < total; item++) {
      const at = item % output.length;
      const value = entry(((noiseWord(at) >>> 1) + item) % table.length);
      expected = (expected + value) | 0;
      if (item >= total - output.length && output.get(at) !== value)
        throw new Error(`output ${at} is ${output.get(at)}, not ${value}`);
    }
    if (sum !== expected) throw new Error(`the outputs add up to ${sum}, not ${expected}`);
  },
});

function entry(index: number): number {
  return noiseWord(~index) | 0;
}
