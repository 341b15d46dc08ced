/**
 * The radix sort again, with its keys in private memory. The histograms are still shared, but the
 * permutation is one DMA transfer from each node to each other, in place of scattered writes.
 */
import { defineWorkload } from 'floe-dsm';
import { CYCLES_PER_KEY, exclusiveSums, keyAt, passesFor, requireSorted } from '../radix-keys.ts';
import { requirePowerOfTwo, requireWhole } from '../ranges.ts';
import { shareOf } from '../share.ts';

/** A transfer must begin on a line. */
const LINE_KEYS = 8;
const padded = (keys: number) => Math.ceil(keys / LINE_KEYS) * LINE_KEYS;

export default defineWorkload({
  memory: 'mutable',
  params: { keys: 131_072, radix: 256 },

  layout(heap, { keys, radix }, nodes) {
    requireWhole('keys', keys, 1, 2 ** 27);
    requirePowerOfTwo('radix', radix, 2, 65_536);
    return { histograms: heap.i32(nodes * radix), sorted: heap.i32(keys) };
  },

  run({ histograms, sorted }, cpu, params) {
    const { radix } = params;
    const { first, end } = shareOf(params.keys, cpu.id, cpu.count);
    const own = new Int32Array(end - first).map((_, at) => keyAt(first + at));
    const grouped = new Int32Array(own.length);
    const bufferBytes = 4 * (own.length + cpu.count * LINE_KEYS);
    const [outbox, inbox] = [cpu.pin(bufferBytes), cpu.pin(bufferBytes)];
    const [outgoing, incoming] = [new Int32Array(outbox.memory), new Int32Array(inbox.memory)];
    const all = new Int32Array(histograms.length);
    cpu.barrier();
    cpu.startMeasuring();

    for (let pass = 0; pass < passesFor(radix); pass++) {
      const shift = pass * Math.log2(radix);
      const digitOf = (key: number) => (key >>> shift) & (radix - 1);
      const counts = new Int32Array(radix);
      for (const key of own) counts[digitOf(key)]!++;
      histograms.write(cpu.id * radix, counts);
      cpu.barrier();
      histograms.read(0, all);
      const traffic = trafficOf(all, radix, params.keys);

      // A later digit has a later place, so the keys for one node lie together once grouped.
      const next = exclusiveSums(counts);
      for (const key of own) grouped[next[digitOf(key)]!++] = key;
      let [taken, from] = [0, 0];
      traffic[cpu.id]!.forEach((keys, node) => {
        const to = traffic.slice(0, cpu.id).reduce((sum, row) => sum + padded(row[node]!), 0);
        outgoing.set(grouped.subarray(taken, (taken += keys)), from);
        outbox.put(node, { from: 4 * from, to: 4 * to, bytes: 4 * keys, remote: inbox });
        from += padded(keys);
      });
      inbox.awaitBytes(4 * own.length * (pass + 1));
      outbox.flush();

      // What came is in the order of its senders, so a stable sort by digit finishes the job.
      [taken, from] = [0, 0];
      for (const row of traffic) {
        const keys = row[cpu.id]!;
        grouped.set(incoming.subarray(from, from + keys), taken);
        taken += keys;
        from += padded(keys);
      }
      counts.fill(0);
      for (const key of grouped) counts[digitOf(key)]!++;
      const places = exclusiveSums(counts);
      for (const key of grouped) own[places[digitOf(key)]!++] = key;
      cpu.compute(4 * CYCLES_PER_KEY * own.length);
      cpu.barrier();
    }

    cpu.stopMeasuring();
    cpu.barrier();
    sorted.write(first, own);
    cpu.barrier();
    return cpu.id === 0 ? { keys: params.keys, median: sorted.get(params.keys >> 1) } : undefined;
  },

  verify({ sorted }) {
    const keys = new Int32Array(sorted.length);
    sorted.read(0, keys);
    requireSorted(keys);
  },
});

/** How many keys each node has for each other. Keys go in the order of their digit, then node. */
function trafficOf(histograms: Int32Array, radix: number, keys: number): Int32Array[] {
  const nodes = histograms.length / radix;
  const traffic = Array.from({ length: nodes }, () => new Int32Array(nodes));
  let [place, target, targetEnd] = [0, -1, 0];
  for (let digit = 0; digit < radix; digit++) {
    for (let source = 0; source < nodes; source++) {
      for (let left = histograms[source * radix + digit]!; left > 0;) {
        while (place === targetEnd) targetEnd = shareOf(keys, ++target, nodes).end;
        const run = Math.min(left, targetEnd - place);
        traffic[source]![target]! += run;
        place += run;
        left -= run;
      }
    }
  }
  return traffic;
}
