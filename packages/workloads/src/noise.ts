/** Input that any node can compute for any index, and that is the same on every machine size. */
export function noiseWord(index: number): number {
  let word = Math.imul(index + 1, 0x9e3779b1);
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

/** From -0.5 up to 0.5. */
export const noise = (index: number): number => noiseWord(index) / 2 ** 32 - 0.5;
