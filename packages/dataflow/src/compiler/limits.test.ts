import { expect, test } from 'vitest';
import { run } from '../../test/pool.ts';
import { SourceError } from '../source-error.ts';

const repeat = (count, part, between = '') =>
  Array.from({ length: count }, (_, index) => part(index)).join(between);
const nest = (count, before, inner, after) => before.repeat(count) + inner + after.repeat(count);

/** Each of so many functions calls the next from within its body. */
const callChain = (count, body) =>
  `${repeat(count, (i) => `def f${i}(x) = ${body(`f${i + 1}(x)`)};`)}
   def f${count}(x) = x; def main(n) = f0(n)`;

test.each([
  ['a sum of 1,200 terms', repeat(1200, () => 'n', ' + '), 1200],
  ['a conjunction of 1,000', repeat(1000, () => 'n > 0', ' and '), true],
  ['an else-if chain of 150', `${repeat(150, (i) => `if n == ${150 - i} then ${i} else `)}0`, 149],
  ['190 nested loops', nest(190, '{ for i <- 1 to n do finally ', 'n + i', ' }'), 3],
  [
    'a long sum in the deepest blocks',
    nest(198, '{ a = array(1); a[0] = ', `n${' + n'.repeat(1000)}`, ' --- in a[0] }'),
    1001,
  ],
  [
    '2,000 forward references',
    `{ ${repeat(2000, (i) => `x${i} = x${i + 1};`)} x2000 = n in x0 }`,
    1,
  ],
])('%s', (_, body, output) => {
  expect(run(`def main(n) = ${body}`, { args: [1] })).toMatchObject({ output, stranded: [] });
});

function refusal(source, options) {
  try {
    run(source, { args: [1], ...options });
  } catch (error) {
    if (error instanceof SourceError) return error.message;
    throw error;
  }
  return 'accepted';
}

test.each([
  ['calls', (call) => call],
  ['arms', (call) => `if x > 0 then ${call} else 0`],
  ['stores', (call) => `{ x[0] = { x[1] = ${call} --- in 1 } in 1 }`],
  ['loops', (call) => `{ for i <- 1 to 1 do next x = ${call} finally x }`],
])('inlining through %s stops before the stack overflows', (_, body) => {
  expect(refusal(callChain(800, body), { match: 'static' })).toMatch(
    'too deeply nested once its calls are inlined',
  );
});

test('inlining that doubles with each function is cut short', () => {
  const doubling = callChain(60, (call) => `{ ${call} in ${call} }`);
  expect(refusal(doubling, { match: 'static' })).toMatch('too large');
});

test('so are the switches for many values in many arms', () => {
  const uses = `{ ${repeat(4000, (i) => `x${i};`)} in 0 }`;
  const bindings = repeat(4000, (i) => `x${i} = -n;`);
  const source = `def main(n) = { ${bindings} in ${nest(190, 'if true then ', uses, ' else 0')} }`;
  expect(refusal(source)).toMatch('too large for the limit of 65536 instructions');
});

test('so are the arcs from many arms to many users', () => {
  const arms = repeat(190, (i) => `if n == ${i} then 1 else `);
  const source = `def main(n) = { x = ${arms} 0; ${'-x;'.repeat(6000)} in 0 }`;
  expect(refusal(source)).toMatch('more than 1048576 arcs');
});

test.each([
  ['def main(n) = f(n); def f(n) = g(n); def g(n) = f(n)', 'f is recursive'],
  ['def main(n) = { a = array(1); a[0] = lazy n in 0 }', 'a lazy value needs a frame'],
])('a static machine refuses %j', (source, message) => {
  expect(refusal(source, { match: 'static' })).toMatch(message);
});
