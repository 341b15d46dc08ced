/** Arvind and Culler, "Dataflow Architectures". Its static machine has a file of its own. */
import { expect, test } from 'vitest';
import { valueOf } from '../../test/assembly.ts';
import { run } from '../../test/pool.ts';
import { CHOICES } from '../options.ts';

test.each(CHOICES.match)('the expression gives 18 under %s, in any order of firing', (match) => {
  const source = 'def main(a, b, c) = { x = a * b; y = 4 * c in (x + y) * (x - y) / c };';
  for (let seed = 1; seed <= 20; seed++)
    expect(valueOf(source, { match, args: [2, 5, 2], shuffle: true, seed })).toBe(18);
});

test.each(['hash', 'cached'])('an unbounded loop overflows a small %s store', (match) => {
  // The counter runs ahead of the sum, and each iteration's i waits for its s.
  const source = `def main(n) =
    { s = 0 in { for i <- 1 to n do next s = floor(sqrt(abs(s * s))) + i finally s } };`;
  const settings = { match, timing: 'ttda', tokenStore: 64, args: [300] };
  expect(() => run(source, { ...settings, bound: null })).toThrow(
    /token store is full, with 64 tokens; bound the loops[^]*tokens wait for a partner at test.id:2/,
  );
  expect(valueOf(source, { ...settings, bound: 4 })).toBe(45_150);
});

test('a wavefront has a shorter critical path with I-structures than with append', () => {
  const sum = 'a[k - n] + a[k - 1] + a[k - n - 1]';
  const element = `if k < n or k % n == 0 then 1 else ${sum}`;
  const inPlace = `def main(n) =
    { a = array(n * n); { for k <- 0 to n * n - 1 do a[k] = ${element} finally 0 } in a[n * n - 1] };`;
  const copying = `def main(n) =
    { a = array(n * n); { for k <- 0 to n * n - 1 do a[k] = 0 finally 0 }
    in { for k <- 0 to n * n - 1 do next a = append(a, k, ${element}) finally a[n * n - 1] } };`;
  const [overlapped, strict] = [inPlace, copying].map((source) =>
    run(source, { match: 'hash', timing: 'ideal', bound: null, args: [5] }),
  );
  expect([overlapped.output, strict.output]).toEqual([321, 321]);
  expect(overlapped.cycles).toBeLessThan(strict.cycles / 2);
});
