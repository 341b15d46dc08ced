import { expect, test } from 'vitest';
import { check } from './check.ts';
import { parse } from './parser.ts';

function complaint(text) {
  try {
    check(parse(text));
  } catch ({ at, message }) {
    return `${at.line}:${at.column} ${message}`;
  }
  return 'accepted';
}

/** The body starts on line 2. */
const inMain = (body) => complaint(`def twice(x) = 2 * x; def main(n, total) =\n${body}`);

test.each([
  ['', '1:1 the program has no main'],
  ['def main() = 1;\ndef MAIN() = 2', '2:5 "main" is already defined on line 1'],
  ['def main(a, a) = 1', '1:5 main has two parameters named "a"'],
  ['def max(a) = a; def main() = max(1, 2)', '1:30 max takes 1 argument, but is given 2'],
  ['def max(a) = a; def main() = max(1) + MAX(1, 2)', 'accepted'],
  ['def main() = later(); def later() = main()', 'accepted'],
])('definitions: %j', (text, expected) => {
  expect(complaint(text)).toMatch(expected);
});

test.each([
  ['x', /^2:1 unknown name "x"$/],
  ['1 + N', '2:5 unknown name "N"; did you mean "n"?'],
  ['totla', 'did you mean "total"?'],
  ['totals', 'did you mean "total"?'],
  ['Twice(1)', '2:1 unknown function "Twice"; did you mean "twice"?'],
  ['sqr(1)', 'did you mean "sqrt"?'],
  ['constructor(1)', /^2:1 unknown function "constructor"$/],
  ['twice()', '2:1 twice takes 1 argument, but is given 0'],
  ['Append(1)', '2:1 Append takes 3 arguments, but is given 1'],
  ['abs(twice)', '2:5 "twice" is a function, not a value'],
  ['sqrt', '2:1 "sqrt" is a function, not a value'],
  ['n(1)', '2:1 "n" is a value, not a function; an element is n[i]'],
  ['{ a = 1 in a } + a', '2:18 unknown name "a"'],
  ['{ a = 1;\n--- a = 2 in a }', '3:5 "a" is already bound on line 2'],
  ['{ n[0] = lazy b in 1 }', '2:15 unknown name "b"'],
  ['{ a = 1 + a in a }', /^2:11 "a" is defined by itself .* one value throughout its block/],
  ['{ n = n + 1 in n }', /^2:7 .* it hides the outer "n"/],
  ['{ a = if a[0] then 1 else 2 in a }', '2:10 "a" is defined by itself'],
  ['{ a = { b = 1 in -a } in a }', '2:19 "a" is defined by itself'],
  ['{ while true do n = n + 1 finally n }', /^2:21 .* write next n = …/],
  ['{ next n = 1 in n }', `2:3 "next" only stands directly among a loop's statements`],
  ['{ while true do { next n = 1 in 0 } finally n }', '2:19 "next" only stands directly'],
  ['{ while true do next s = 1 finally 0 }', '2:17 next s has no first value; bind it before'],
  ['{ while true do next Total = 1 finally 0 }', 'did you mean "total"?'],
  ['{ for n <- 1 to 2 do next n = 1 finally 0 }', '2:22 "for" steps "n" itself'],
  ['{ while true do next n = 1;\nnext n = 2 finally 0 }', '3:1 "n" already has its next value'],
  ['{ while true do next n = 1; n = 2 finally 0 }', `2:17 the loop's body binds "n" too`],
  ['{ while true do a = 1 finally a }', `2:31 "finally" does not see the body's "a"`],
  ['{ while a do a = true finally 0 }', '2:9 unknown name "a"'],
  ['{ for i <- 1 to i do finally 0 }', '2:17 unknown name "i"'],
  ['{ for i <- 1 to 2 bound i do finally 0 }', '2:25 unknown name "i"'],
  ...['0', '-1', '1.5', '65537', 'true'].map((bound) => [
    `{ while true bound ${bound} do finally 0 }`,
    `2:20 a bound is a whole number from 1 to 65536, not ${bound}`,
  ]),
])('refuses %j', (body, expected) => {
  expect(inMain(body)).toMatch(expected);
});

test.each([
  '{ a = b; b = n in a }',
  '{ length = LENGTH(n); twice = twice(length) in twice }',
  '{ a = twice(a); b = if n then 1 else b; c = n or c in 0 }',
  '{ a = { b = array(1); b[0] = a in b } in 0 }',
  '{ a = { a = 1 in a } in a }',
  '{ for i <- 1 to n bound 65536 do next n = d; d = i finally i + n }',
  '{ for i <- 1 to n bound n do { while i > 0 do next i = i - 1 finally i } finally 0 }',
  `n${' + 1'.repeat(1000)}`,
])('accepts program %#', (body) => {
  expect(inMain(body)).toBe('accepted');
});
