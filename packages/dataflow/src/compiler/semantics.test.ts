/** The manual's page on the language, claim by claim, on machines that differ as much as they can. */
import { describe, expect, test } from 'vitest';
import { run } from '../../test/pool.ts';
import { interpret } from '../../test/reference.ts';

const MACHINES = [
  {},
  { nodes: 3, shuffle: true, threads: 'registers' },
  { nodes: 4, shuffle: true, match: 'hash', place: 'hash', bound: null },
  { nodes: 2, shuffle: true, match: 'static' },
];

const machinesFor = (source) =>
  MACHINES.filter(({ match }) => match !== 'static' || !source.includes('lazy'));

/** `slow(v)` is v, long after anything that does not wait for it has happened. */
const programOf = (body, definitions = '') =>
  `def main() = ${body};
   def slow(v) = { for i <- 1 to 20 do next v = v finally v }; ${definitions}`;

async function gives(body, output, definitions) {
  const source = programOf(body, definitions);
  expect((await interpret(source)).output).toEqual(output);
  for (const machine of machinesFor(source))
    expect(run(source, machine)).toMatchObject({ output, stranded: [], liveContexts: 0 });
}

const table = (rows) =>
  test.each(rows.map((row) => [row[0], row.slice(1)]))('%s', (_, row) => gives(...row));

describe('values', () => {
  table([
    ['division is real', '7 / 2', 3.5],
    ["a remainder has the dividend's sign", '-7 % 3 * 10 + 7 % -3', -9],
    ['halves round up', 'round(-2.5) * 10 + round(2.5)', -17],
    ['and and or skip their right side', '(false and array(1)[0]) or (true or array(1)[0])', true],
    ['a definition hides a built-in', 'min(1, 2) + MIN(10, 20)', 13, 'def min(a, b) = a + b'],
    [
      'append is not misled by one',
      'append({ a = array(1); a[0] = 1 in a }, 0, 2)',
      [2],
      'def length(a) = 9',
    ],
    ['an unused error value is harmless', '{ e = 1 / 0 + true; sqrt(-1) in 1 }', 1],
    [
      'one may be stored and passed',
      '{ a = array(1); a[0] = 1 / 0 in first(2, a[0]) }',
      2,
      'def first(a, b) = a',
    ],
    ['an empty array', 'array(0)', []],
    [
      'arrays nest in the output',
      '{ a = array(3); b = array(1); a[0] = b; a[2] = b; b[0] = true in a }',
      [[true], null, [true]],
    ],
  ]);
});

describe('non-strictness', () => {
  table([
    ['bindings come in any order', '{ a = b + c; b = c; c = 2 in a }', 4],
    ['an arm that is not taken may name its own binding', '{ a = if true then 1 else a in a }', 1],
    ['a read may precede its write', '{ x = a[0]; a[0] = slow(3); a = array(1) in x }', 3],
    [
      'a call starts before its arguments',
      '{ a = array(1) in f(a, a[0]) }',
      6,
      'def f(a, x) = { a[0] = 5 in x + 1 }',
    ],
    [
      'a call may be given its own value',
      '{ p = pair(4, p) in p[1][1][0] }',
      4,
      'def pair(x, y) = { p = array(2); p[0] = x; p[1] = y in p }',
    ],
    [
      'a loop starts before its constants',
      '{ a = array(1); x = a[0] in { for i <- 0 to 0 do a[i] = 5 finally x } }',
      5,
    ],
    [
      'a loop starts before its first values',
      '{ a = array(1); s = a[0] in { for i <- 0 to 0 do a[i] = 5; next s = s + 1 finally s } }',
      6,
    ],
  ]);
});

describe('loops', () => {
  table([
    ['finally sees the variable one past the last', '{ for i <- 2 to 4 do finally i }', 5],
    ['a loop may make no trip', '{ s = 7 in { for i <- 3 to 1 do next s = 0 finally s * i } }', 21],
    [
      'limits are evaluated once, outside',
      '{ n = 3 in { for i <- 1 to n do next n = n + 1 finally n } }',
      6,
    ],
    ['limits need not be whole', '{ for i <- 0.5 to 2 do finally i }', 2.5],
    [
      'variables move on together',
      '{ a = 84; b = 60 in { while b != 0 do next a = b; next b = a % b finally a } }',
      12,
    ],
    [
      'a while needs no variable',
      '{ c = cell(0) in { while { n = take(c); put(c, n + 1) in n < 3 } do finally take(c) } }',
      4,
    ],
    [
      'under bound 1, iterations take turns',
      '{ c = cell(0); { for i <- 1 to 3 bound 1 do put(c, { d = slow(i) --- in take(c) * 10 + d }) finally 0 } --- in take(c) }',
      123,
    ],
  ]);

  const readingAhead = (bound) =>
    programOf(
      `{ a = array(4); a[3] = 1; { for i <- 0 to 2 ${bound} do a[i] = a[i + 1] + 1 finally 0 } in a[0] }`,
    );

  test('a loop that reads two iterations ahead needs a bound of 3', () => {
    expect(run(readingAhead('bound 3'), { bound: 1 }).output).toBe(4);
    expect(run(readingAhead(''), { bound: 3 }).output).toBe(4);
    for (const [text, bound] of [
      ['bound 1 + 1', 8],
      ['', 2],
    ])
      expect(run(readingAhead(text), { bound }).stranded.join('\n')).toMatch(
        /the loop at test.id:1:\d+ has no credit: its bound is 2, and iteration 0/,
      );
  });
});

describe('barriers', () => {
  // `late` takes its time to turn the lock's 1 into 2. What is not held back finds the 1.
  const late = 'def late(c) = { slow(0) --- put(c, take(c) + 1) in 0 }; def second(a, b) = b;';
  const rows = [
    ['the value', '{ late(c) --- in take(c) }'],
    ['a statement', '{ late(c) --- x = take(c) in x }'],
    ['until a call that has given its value completes', '{ early(c) --- in take(c) }'],
    ['until an arm completes', '{ if true then { late(c) in 0 } else 0 --- in take(c) }'],
    ['until a loop completes', '{ { for i <- 1 to 1 do late(c) finally 0 } --- in take(c) }'],
    ['across empty sections', '{ --- late(c) --- --- in take(c) }'],
    ['until an outer value has come', '{ x = late(c) in { x --- in take(c) } }'],
    ['until an unused argument has come', '{ x = late(c) in { second(x, 0) --- in take(c) } }'],
    [
      "until a loop's constant has come",
      '{ x = late(c); s = 0 in { for i <- 1 to 1 do y = x --- next s = take(c) finally s } }',
    ],
    [
      'until a constant under another name has come',
      '{ x = late(c); s = 0 in { for i <- 1 to 1 do y = x; next s = { y --- in take(c) } finally s } }',
    ],
    [
      'a next value that is a literal',
      '{ go = true in { while go do late(c) --- next go = false finally take(c) } }',
    ],
    [
      'a next value that is a constant',
      '{ go = true; no = not go in { while go do late(c) --- next go = no finally take(c) } }',
    ],
  ];
  table(
    rows.map(([what, body]) => [
      `holds back ${what}`,
      `{ c = cell(1) in ${body} }`,
      2,
      `${late} def early(c) = { late(c) in 0 }`,
    ]),
  );
});

describe('structures', () => {
  table([
    [
      'a lazy value that nobody reads is not evaluated',
      '{ a = array(1); a[0] = lazy a[9] in 1 }',
      1,
    ],
    [
      'a lazy value is evaluated once',
      '{ c = cell(3); a = array(1); a[0] = lazy take(c) in a[0] + slow(a)[0] }',
      6,
    ],
    ['its reader may come first', '{ a = array(1); slow(a)[0] = lazy 2 in a[0] }', 2],
    [
      'a stream may be endless',
      'from(1)[1][1][1][0]',
      4,
      'def from(n) = { s = array(2); s[0] = n; s[1] = lazy from(n + 1) in s }',
    ],
    [
      'the output forces lazy values',
      '{ a = array(2); a[0] = lazy a[1] + 1; a[1] = lazy slow(1) in a }',
      [2, 1],
    ],
    [
      'append copies',
      '{ a = array(2); a[0] = slow(1); a[1] = 2; r = array(2); r[0] = a; r[1] = append(a, 1, 5) in r }',
      [
        [1, 2],
        [1, 5],
      ],
    ],
    [
      'what append has copied may be freed',
      '{ a = array(2); a[0] = 1; a[1] = slow(2); b = append(a, 0, 3) --- free(a) in b }',
      [3, 2],
    ],
    ['free and put give true', '{ c = cell(1) in free(array(0)) and put(c, take(c)) }', true],
  ]);
});

describe('failures name their line', () => {
  test.each([
    ['{ a = array(1); a[0] = 1 ---\n a[0] = 1 in 0 }', 'a second write to word 0'],
    ['{ a = array(1); a[0] = lazy 1 ---\n a[0] = 1 in 0 }', 'a second write to word 0'],
    ['{ a = array(2) in\n a[2] }', 'index 2 is out of range for an array of length 2'],
    ['{ a = array(2);\n a[-1] = 0 in 0 }', 'index -1 is out of range'],
    ['{ a = array(2) in\n a[0.5] }', 'an index must be a whole number, not 0.5'],
    ['{ a = array(1); a[0] = 1 in\n append(a, 1, 0) }', 'index 1 is out of range'],
    ['{ a = 3 in\n a[0] }', 'must be an array or a cell, not 3'],
    ['\n array(-1)', "an array's length must be a whole number from 0 to 16777216, not -1"],
    ['\n array(16777217)', "an array's length must be"],
    ['{ a = array(1); free(a) ---\n a[0] = 1 in 0 }', 'has been freed'],
    ['{ a = array(1); free(a) ---\n free(a) in 0 }', 'has been freed'],
    ['{ c = cell(1) ---\n put(c, 2) in 0 }', 'Put from'],
    ['\n if 1 then 2 else 3', 'a condition must be true or false, not 1'],
    ['{ b = 0 in\n { for i <- 1 to 2 bound b do finally 0 } }', "a loop's bound must be"],
    ['{ e =\n 1 / 0\n in -e + 1 }', "a division by zero here was then used as the program's value"],
    ['{ e =\n 1 % 0;\n a = array(1); a[0] = e in a }', 'a division by zero here'],
    [
      '{ e =\n log(0)\n in if e < 1 then 1 else 2 }',
      'not a finite number here was then used as a condition',
    ],
    ['{ e =\n 1 == true\n in array(1)[e] }', 'wrong type here was then used as an index'],
    ['{ e =\n not 1\n in array(e) }', "wrong type here was then used as an array's length"],
    ['{ e =\n 1e308 * 10\n in e[0] }', 'not a finite number here'],
    ['{ e =\n 1 / 0\n in { for i <- 1 to e do finally 0 } }', 'a division by zero here'],
    ['{ e =\n 1 / 0\n in { while false bound e do finally 0 } }', "used as a loop's bound"],
  ])('%j', async (body, message) => {
    const source = programOf(body);
    await expect(interpret(source)).rejects.toThrow('line 2:');
    for (const machine of machinesFor(source))
      expect(() => run(source, machine)).toThrow(new RegExp(`^test.id:2:\\d+: .*${message}`));
  });
});

describe('deadlocks say what waits', () => {
  test.each([
    ['{ a = array(2) in\n a[1] }', /the read at test.id:2:3 waits for word 1 .* nothing writes/],
    ['{ a = array(2);\n a[1] in 7 }', /the read at test.id:2:3 waits/],
    ['{ c = cell(1); take(c) ---\n take(c) in 7 }', /the take at test.id:2:2 .* nothing puts back/],
    ['{ a = array(1);\n a[0] --- a[0] = 1 in 7 }', /the read at test.id:2:3 waits/],
    ['{ a = array(1); a[0] = lazy\n a[0] in a }', /the read at test.id:2:3 waits/],
    ['{ a = array(2); a[0] = 1 in\n append(a, 0, 1) }', /the read at test.id:2:2 waits for word 1/],
    ['{ n = slow(1); a = b + 1; b = a\n + n in 7 }', /waits for a partner at test.id:2:2 \(add\)/],
    ['{ a = b + 1; b = a + 1 in 7 }', /test.id:1:/],
    ['{ a = b; b = a in a }', /test.id:1:/],
    ['{ a = b; b = a in 7 }', /test.id:1:/],
    ['{ a = slow(a) in 7 }', /test.id:/],
    ['{ a = b --- b = 1 in 7 }', /test.id:1:/],
  ])('%j', async (body, diagnosis) => {
    const source = programOf(body);
    await expect(interpret(source)).rejects.toThrow(/deadlock|cycle/);
    for (const machine of machinesFor(source)) {
      const { output, stranded } = run(source, machine);
      expect(output).toBeUndefined();
      expect(stranded.join('\n')).toMatch(diagnosis);
    }
  });
});
