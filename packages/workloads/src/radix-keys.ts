/** What the two radix sorts have in common: their keys, digits and check. */
import { noiseWord } from './noise.ts';

const KEY_BITS = 24;
/** Extracting a digit and updating its count. */
export const CYCLES_PER_KEY = 4;

export const keyAt = (index: number): number => noiseWord(index) >>> (32 - KEY_BITS);
export const passesFor = (radix: number): number => Math.ceil(KEY_BITS / Math.log2(radix));

export function exclusiveSums(counts: Int32Array): Int32Array {
  let sum = 0;
  return counts.map((count) => (sum += count) - count);
}

export function requireSorted(sorted: Int32Array): void {
  const expected = sorted.map((_, at) => keyAt(at)).sort();
  const wrong = sorted.findIndex((key, at) => key !== expected[at]);
  if (wrong >= 0) throw new Error(`key ${wrong} is ${sorted[wrong]}, not ${expected[wrong]}`);
}
