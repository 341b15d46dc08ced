import { describe, expect, test } from 'vitest';
import { MOST_DEPTH, MOST_NESTING, parse } from './parser.ts';

/** The tree with all its grouping spelt out. */
function show(node) {
  const list = (statements) => statements.map(show).join('; ');
  switch (node.kind) {
    case 'literal':
      return String(node.value);
    case 'name':
      return node.name;
    case 'unary':
      return `(${node.operator} ${show(node.operand)})`;
    case 'binary':
      return `(${show(node.left)} ${node.operator} ${show(node.right)})`;
    case 'call':
      return `${node.name}(${node.args.map(show).join(', ')})`;
    case 'if':
      return `(if ${show(node.condition)} then ${show(node.then)} else ${show(node.otherwise)})`;
    case 'element':
      return `${show(node.array)}[${show(node.index)}]`;
    case 'block':
      return `{${list(node.statements)} in ${show(node.result)}}`;
    case 'loop': {
      const bound = node.bound ? ` bound ${show(node.bound)}` : '';
      return `{${show(node.head)}${bound} do ${list(node.statements)} finally ${show(node.result)}}`;
    }
    case 'for':
      return `for ${node.name} <- ${show(node.from)} to ${show(node.to)}`;
    case 'while':
      return `while ${show(node.condition)}`;
    case 'bind':
      return `${node.name} = ${show(node.value)}`;
    case 'next':
      return `next ${node.name} = ${show(node.value)}`;
    case 'store':
      return `${show(node.array)}[${show(node.index)}] = ${node.lazy ? 'lazy ' : ''}${show(node.value)}`;
    case 'evaluate':
      return show(node.value);
    default:
      return '---';
  }
}

const read = (expression) => show(parse(`def f() = ${expression}`)[0].body);

function complaint(text) {
  try {
    parse(text);
  } catch ({ at, message }) {
    return `${at.line}:${at.column} ${message}`;
  }
  return 'accepted';
}

describe('expressions', () => {
  test.each([
    ['a or b and not c < d + e * -f[0]', '(a or (b and (not (c < (d + (e * (- f[0])))))))'],
    ['-a * b + c == d and e or f', '((((((- a) * b) + c) == d) and e) or f)'],
    ['a - b - c / d % e', '((a - b) - ((c / d) % e))'],
    ['not a and not not b', '((not a) and (not (not b)))'],
    ['(a + b) * c', '((a + b) * c)'],
    ['(a < b) == c', '((a < b) == c)'],
    ['1 + if a then 2 else 3 * 4 + 5', '(1 + (if a then 2 else ((3 * 4) + 5)))'],
    ['g(a, h())[1][2]', 'g(a, h())[1][2]'],
    ['-2 * - -.5 - 1.5E-3 + 2e3', '(((-2 * 0.5) - 0.0015) + 2000)'],
    ['x<-1', '(x < -1)'],
    ['a---b', '(a - (- (- b)))'],
    ['IF True THEN Größe_1 Else FALSE', '(if true then Größe_1 else false)'],
    ['constructor + toString', '(constructor + toString)'],
    ['{ FOR i<--1 TO n BOUND 2 DO FINALLY i }', '{for i <- -1 to n bound 2 do  finally i}'],
    ['{ while x<-1 do next x = 0; finally x }', '{while (x < -1) do next x = 0 finally x}'],
    ['{ ;; a[0][1] = lazy b; g(a);; in a; }', '{a[0][1] = lazy b; g(a) in a}'],
    ['{ in 1 }', '{ in 1}'],
  ])('%s', (text, tree) => {
    expect(read(text)).toBe(tree);
  });

  test.each(['; ---; ', '\n---\n', ' --- ', ';---', '\n------- # wait\n', '\n---'])(
    'a barrier written %j is no subtraction',
    (barrier) => {
      expect(read(`{ x = 1${barrier}g(x) in x }`)).toBe('{x = 1; ---; g(x) in x}');
    },
  );

  test('a barrier may come first or last', () => {
    expect(read('{---g() --- in 1 }')).toBe('{---; g(); --- in 1}');
  });

  test('an operator stands at its sign, and an element at its bracket', () => {
    const [{ body }] = parse('def f(a) =\n  a[0] + 1');
    expect(body.at).toEqual({ line: 2, column: 8 });
    expect(body.left.at).toEqual({ line: 2, column: 4 });
  });
});

describe('files', () => {
  const text = '# one\ndef g(a, b) = a # two\ndef main() =\n  g(1, 2);\n';

  test('main is main in any letter case, and a definition needs no semicolon', () => {
    const [first, second] = parse('def G(a, b) = MAIN() DEF Main() = 1;;');
    expect(first).toMatchObject({ name: 'G', parameters: ['a', 'b'], body: { name: 'main' } });
    expect(second.name).toBe('main');
  });

  test.each([
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['tabs', text.replaceAll(' ', '\t')],
    ['no-break spaces', text.replaceAll(' ', '\u00a0')],
    ['byte order marks and Ctrl-Z', `\ufeff${text.replace('def', '\ufeffdef')}\u001a`],
  ])('%s change nothing, not even a position', (_, variant) => {
    expect(parse(variant)).toEqual(parse(text));
  });

  test('an accent reads the same composed or not', () => {
    expect(read('cafe\u0301 + caf\u00e9')).toBe('(caf\u00e9 + caf\u00e9)');
  });
});

describe('mistakes', () => {
  test.each([
    ['main() = 1', '1:1 expected "def" to start a definition'],
    ['def main = 1', '1:10 expected "(" and the parameters of main, but found "="'],
    ['def f(a b) = 1', '1:9 expected "," or ")", but found "b"'],
    ['def f(To) = 1', '1:7 expected the name of a parameter, but found "to"; "to" is a keyword'],
    ['def f() = 1 +\n\n', '1:14 expected an expression, but found the end of the file'],
    ['def f() = 1 2', '1:13 expected ";" after the body of f, but found "2"'],
    ['def f() =\n(1\n;', '3:1 expected ")" to close the "(" on line 2'],
    ['def f() = 1 < 2 <= 3', '1:17 comparisons do not chain; write a < b and b < c'],
    ['def f() = if a then 1;', '1:22 expected "else" for the "if" on line 1'],
    ['def f() = if a = 1 then 1 else 2', /^1:16 .* compare with "=="/],
    ['def f() = { 1 + 2 }', /^1:19 expected "in" .* group with \( \)/],
    ['def f() = { a = 1\n b = 2 in a }', '2:2 expected ";" or "in" after the statement'],
    ['def f() = { a + 1 = 2 in a }', '1:13 only a name or an element a[i] can stand before "="'],
    ['def f() = { a = lazy 1 in a }', /^1:17 .* only stands in a store/],
    ['def f() = { bound = 1 in 2 }', /^1:13 .* "bound" is a keyword/],
    ['def f() = { next = 1 in 2 }', '1:18 expected the name of a variable after "next"'],
    ['def f() = { a =\n---\nb in a }', /^2:1 .* a barrier stands between the statements/],
    ['def f() = 1 --- 2', /^1:13 .* a barrier stands between the statements/],
    ['def f() = for i <- 1 to 2 do finally 1', /^1:11 .* a loop has braces of its own/],
    ['def f() = { for i = 1 to 2 do finally 1 }', '1:19 expected "<-", as in for i <- 1 to n'],
    ['def f() = { while a do g() }', '1:28 expected "finally" and the value of the loop'],
    ['def f() = 2n', '1:11 "2n" is not a number'],
    ['def f() = 1.2.3', '1:11 "1.2.3" is not a number'],
    ['def f() = 1e999', '1:11 this number is too large'],
    ['def f() = a && b', '1:13 unexpected character "&"; write "and"'],
    ['def f() = 2 − 1', '1:13 unexpected character "−"; write a plain "-"'],
    ['def f() = 2 ** 3', '1:13 for a power, write pow(x, y)'],
    ['// note', '1:1 a comment starts with "#"'],
    ['def \0', '1:5 unexpected character U+0000'],
  ])('%j', (text, expected) => {
    expect(complaint(text)).toMatch(expected);
  });
});

describe('limits', () => {
  const nests = {
    parentheses: (n) => `${'('.repeat(n)}1${')'.repeat(n)}`,
    calls: (n) => `${'g('.repeat(n)}1${')'.repeat(n)}`,
    blocks: (n) => `${'{ a = '.repeat(n)}1${' in a }'.repeat(n)}`,
    'else-ifs': (n) => `${'if a then 1 else '.repeat(n)}2`,
    negations: (n) => `${'- '.repeat(n)}a`,
    nots: (n) => `${'not '.repeat(n)}a`,
  };

  test.each(Object.entries(nests))('%s nest up to the limit', (_, nest) => {
    expect(complaint(`def f() = ${nest(MOST_NESTING)}`)).toBe('accepted');
    for (const depth of [MOST_NESTING + 1, 100_000])
      expect(complaint(`def f() = ${nest(depth)}`)).toMatch('nest more than 200 deep');
  });

  test.each([' + 1', ' and a', '[0]'])('a chain of "%s" has a limit of its own', (link) => {
    expect(complaint(`def f() = a${link.repeat(MOST_DEPTH)}`)).toBe('accepted');
    expect(complaint(`def f() = a${link.repeat(100_000)}`)).toMatch('more than 1200 operations');
  });

  test('chains inside chains count together', () => {
    const chain = ' + 1'.repeat(700);
    expect(complaint(`def f() = { a = 1${chain} in a }${chain}`)).toMatch('more than 1200');
  });
});
