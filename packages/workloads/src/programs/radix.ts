/**
 * A parallel radix sort. For each digit, the nodes count their own keys, combine the histograms
 * into ranks, and write each key to its place. As in SPLASH-2, that permutation is scattered
 * all-to-all writing, and neighbouring runs from different nodes falsely share blocks.
 */
import { defineWorkload, type Cpu, type SharedInt32Array } from 'floe-dsm';
import { CYCLES_PER_KEY, exclusiveSums, keyAt, passesFor, requireSorted } from '../radix-keys.ts';
import { requirePowerOfTwo, requireWhole } from '../ranges.ts';
import { shareOf } from '../share.ts';

export default defineWorkload({
  memory: 'mutable',
  params: { keys: 131_072, radix: 256 },

  layout(heap, { keys, radix }, nodes) {
    requireWhole('keys', keys, 1, 2 ** 28);
    requirePowerOfTwo('radix', radix, 2, 65_536);
    // A binary tree whose leaves are the nodes' histograms, and whose other entries are sums.
    const leaves = 2 ** Math.ceil(Math.log2(nodes));
    const histograms = Array.from({ length: 2 * leaves }, (_, index) =>
      heap.i32(index === 0 ? 0 : radix),
    );
    return { keys: [heap.i32(keys), heap.i32(keys)], histograms };
  },

  run({ keys, histograms }, cpu, params) {
    const { radix } = params;
    const { first, end } = shareOf(params.keys, cpu.id, cpu.count);
    const own = new Int32Array(end - first).map((_, at) => keyAt(first + at));
    const grouped = new Int32Array(own.length);
    keys[0]!.write(first, own);
    cpu.barrier();
    cpu.startMeasuring();

    for (let pass = 0; pass < passesFor(radix); pass++) {
      const shift = pass * Math.log2(radix);
      const digitOf = (key: number) => (key >>> shift) & (radix - 1);
      keys[pass % 2]!.read(first, own);
      const counts = new Int32Array(radix);
      for (const key of own) counts[digitOf(key)]!++;
      const ranks = rank(counts, histograms, cpu);

      // Grouping the keys first turns the permutation into one run of writes for each digit.
      const next = exclusiveSums(counts);
      for (const key of own) grouped[next[digitOf(key)]!++] = key;
      cpu.compute(2 * CYCLES_PER_KEY * own.length);
      for (let step = 0; step < radix; step++) {
        const digit = (step + shareOf(radix, cpu.id, cpu.count).first) % radix;
        keys[(pass + 1) % 2]!.write(
          ranks[digit]!,
          grouped.subarray(next[digit]! - counts[digit]!, next[digit]),
        );
      }
      cpu.barrier();
    }

    cpu.stopMeasuring();
    return cpu.id === 0
      ? { keys: params.keys, median: keys[passesFor(radix) % 2]!.get(params.keys >> 1) }
      : undefined;
  },

  verify({ keys }, params) {
    const sorted = new Int32Array(params.keys);
    keys[passesFor(params.radix) % 2]!.read(0, sorted);
    requireSorted(sorted);
  },
});

/** Where the node's first key of each digit belongs: after all smaller digits, and earlier nodes. */
function rank(counts: Int32Array, tree: SharedInt32Array[], cpu: Cpu): Int32Array {
  const leaf = tree.length / 2 + cpu.id;
  const fetched = new Int32Array(counts.length);
  const addTo = (sums: Int32Array, entry: number) => {
    tree[entry]!.read(0, fetched);
    for (let digit = 0; digit < sums.length; digit++) sums[digit]! += fetched[digit]!;
    return sums;
  };

  // The first node under each entry of the tree computes it.
  const subtotal = counts.slice();
  tree[leaf]!.write(0, subtotal);
  for (let span = 1; span < cpu.count; span *= 2) {
    cpu.barrier();
    if (cpu.id % (2 * span) === 0)
      tree[leaf / span / 2]!.write(0, addTo(subtotal, leaf / span + 1));
  }
  cpu.barrier();

  const ranks = exclusiveSums(addTo(new Int32Array(counts.length), 1));
  for (let entry = leaf; entry > 1; entry >>= 1) if (entry % 2 === 1) addTo(ranks, entry - 1);
  return ranks;
}
