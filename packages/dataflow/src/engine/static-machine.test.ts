/** Arvind and Culler, "Dataflow Architectures", section 2.1. */
import { expect, test } from 'vitest';
import { assembled, example, perIteration, valueOf } from '../../test/assembly.ts';
import { run } from '../../test/pool.ts';

const STATIC = { match: 'static', timing: 'ideal' };
const plain = example('stream');
const balanced = example('stream-balanced');

function expected(n) {
  let total = 0;
  for (let i = n; i > 0; i--) {
    const [x, y] = [(i + 1) * (i + 4), 4 * (i + 1)];
    total += ((x + y) * (x - y)) / (i + 1);
  }
  return total;
}

test('a = 2, b = 5 and c = 2 give 18, and no inputs give 0', () => {
  for (const program of [plain, balanced])
    expect([1, 0].map((n) => valueOf(program, { ...STATIC, args: [n] }))).toEqual([18, 0]);
});

test('a second token on an arc is a fault', () => {
  const converging = assembled(`.function main
          identity -> a, b
    a:    mov 1, v -> sum.l
    b:    mov 2, v -> sum.l
    sum:  add      -> sum.r`);
  expect(() => run(converging, STATIC)).toThrow(/two tokens are on one arc/);
});

test('acknowledgements keep a second token off every arc, however tokens are delayed', () => {
  for (const program of [plain, balanced])
    for (let seed = 1; seed <= 3; seed++) {
      const settings = { match: 'static', place: 'hash', nodes: 1 + (seed % 3), shuffle: true };
      expect(valueOf(program, { ...settings, seed, args: [10] })).toBe(expected(10));
    }
});

test('acknowledgements double the traffic', () => {
  const tagged = perIteration(plain, { ...STATIC, match: 'hash' });
  expect(perIteration(plain, STATIC)).toMatchObject({
    instructions: tagged.instructions,
    acknowledgements: tagged.tokens,
    tokens: 2 * tagged.tokens,
  });
});

test('three identities let streamed inputs follow each other more closely', () => {
  // c waits for y, the sum, the product and the division, and then for the acknowledgement.
  expect(perIteration(plain, STATIC).cycles).toBe(5);
  // What is left is the counter's own cycle of three instructions.
  expect(perIteration(balanced, STATIC).cycles).toBe(3);
});
