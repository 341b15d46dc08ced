import { expect, test } from 'vitest';
import { Archive } from './archive.ts';

const MIB = 2 ** 20;
const filled = (value) => new Uint8Array(MIB).fill(value);

test('a block that comes back frees its slot, and a full archive forgets the oldest', () => {
  const archive = new Archive(MIB);
  for (const block of [1, 2, 3, 4]) archive.keep(block, filled(block));
  expect(archive.take(2)[0]).toBe(2);
  for (const block of [5, 6]) archive.keep(block, filled(block));
  const kept = [1, 2, 3, 4, 5, 6].map((block) => archive.take(block)?.[0]);
  expect(kept).toEqual([undefined, undefined, 3, 4, 5, 6]);
});
