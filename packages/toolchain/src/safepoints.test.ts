import { runInNewContext } from 'node:vm';
import { SAFEPOINTS_GLOBAL } from '@floe/processor';
import { expect, test } from 'vitest';
import { insertSafepoints } from './safepoints.ts';

test.each([
  ['let n = 0; for (let i = 0; i < 3; i++) n += i; n', 3, 3],
  ['let n = 0; while (n++ < 3); n', 4, 3],
  ['let n = 0; do n++; while (n < 3); n', 3, 3],
  ['let n = 0; for (const a of [1, 2]) for (const b in [1, 2]) n++; n', 4, 6],
  [
    'let n = 0; outer: for (;;) { while (true) if (++n > 2) break outer; else continue outer; } n',
    3,
    6,
  ],
  ['function f(n) { return n && n + f(n - 1); } f(3)', 6, 4],
  ['(a => b => ({ sum: a + b }))(1)(2).sum', 3, 2],
  ['let f; for (let i = 0; i < 1; i++) f = () => 5\nf()', 5, 2],
  ['new (class { get five() { return 5; } })().five', 5, 1],
])('%s keeps its value and passes its safepoints', (code, value, count) => {
  const safepoints = { left: 0, floor: [0], polls: 0, poll: () => safepoints.polls++ };
  expect(
    runInNewContext(insertSafepoints(code).toString(), { [SAFEPOINTS_GLOBAL]: safepoints }),
  ).toBe(value);
  expect(safepoints.polls).toBe(count);
});
