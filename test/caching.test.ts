import { expect, test } from 'vitest';
import { passing, program } from './floe.ts';

test('a bad mask, range or subscription is refused with its cause, and changes nothing', async () => {
  const { output, tints } = await passing(
    [program('hints.ts')],
    '--engine sim --nodes 2 --seed 1 --columns 6',
  );
  expect(output).toEqual({
    empty: 'the mask of tint "red" is empty; use columns 0 to 5',
    outOfRange: 'column 8 of tint "red" is out of range; use columns 0 to 5',
    ungranted: 'column 6 of tint "red" has not been granted; use columns 0 to 5',
    fraction: expect.stringMatching(/^a column must be a whole number/),
    unaligned: 'elements 1 to 999 of "data" are not whole blocks, which have 128 each',
    notAnArray: expect.stringMatching(/is not an array from the heap$/),
    anotherNode: 'a node may subscribe only itself',
    mode: `"mode" takes push or notify, not 'pull'`,
    subscription: 'accepted',
  });
  expect(tints).toBeUndefined();
});
