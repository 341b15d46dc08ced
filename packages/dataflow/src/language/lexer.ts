/** Cuts a program's text into lexemes. ("Token" means something else in a dataflow machine.) */
import { type Position, SourceError } from '../source-error.ts';

export interface Lexeme {
  kind: 'name' | 'number' | 'keyword' | 'sign' | 'barrier' | 'end';
  /** As written, but for a keyword, which is in lower case. */
  text: string;
  at: Position;
}

const KEYWORDS = new Set(
  'def if then else in for to while bound do finally next lazy and or not true false'.split(' '),
);

const LINE_END = /\r\n?|\n/;
/** `\s` covers no-break spaces and the byte order mark. */
const BLANK = /\s+/y;
const CONTROL_Z = '\u001a';
const WORD = /[\p{L}_][\p{L}\p{M}\p{Nd}_]*/uy;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy;
const NUMBER_TAIL = /[\p{L}\p{Nd}_.]+/uy;
const DASHES = /-+/y;
const SIGN = /[=!<>]=|[+*/%<>=()[\]{},;]/y;
const OPERAND_START = /[\p{L}\d_.({]/uy;

/** What people bring along from other languages and from word processors. */
const ADVICE: Record<string, string> = {
  '&': 'write "and"',
  '|': 'write "or"',
  '!': 'write "not", or "!=" to compare',
  '^': 'write pow(x, y)',
  '"': 'the language has no strings',
  "'": 'the language has no strings',
  '−': 'write a plain "-"',
  '–': 'write a plain "-"',
  '—': 'write a plain "-", or "---" for a barrier',
  '←': 'write "<-"',
};

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

function strayCharacter(text: string, offset: number, at: Position): SourceError {
  const code = text.codePointAt(offset) ?? 0;
  const character = String.fromCodePoint(code);
  const shown = /\p{C}/u.test(character)
    ? `U+${code.toString(16).toUpperCase().padStart(4, '0')}`
    : JSON.stringify(character);
  const advice = ADVICE[character];
  return new SourceError(at, `unexpected character ${shown}${advice ? `; ${advice}` : ''}`);
}

/** The last lexeme is `end`, and stands just after the one before it. */
export function* lex(source: string): Generator<Lexeme, void> {
  let last: Lexeme | undefined;
  const lines = source.normalize().replaceAll(CONTROL_Z, ' ').split(LINE_END);
  for (const [index, text] of lines.entries()) {
    // Editors do not count a byte order mark as a column.
    const line = text.startsWith('\ufeff') ? text.slice(1) : text;
    let offset = matchAt(BLANK, line, 0)?.length ?? 0;
    while (offset < line.length && line[offset] !== '#') {
      const at = { line: index + 1, column: offset + 1 };
      for (const lexeme of lexemesAt(line, offset, at, last)) {
        yield (last = lexeme);
        offset += lexeme.text.length;
      }
      offset += matchAt(BLANK, line, offset)?.length ?? 0;
    }
  }
  const { line, column } = last?.at ?? { line: 1, column: 1 };
  yield { kind: 'end', text: '', at: { line, column: column + (last?.text.length ?? 0) } };
}

/** One lexeme, or a whole run of minus signs. */
function* lexemesAt(line: string, offset: number, at: Position, last?: Lexeme): Generator<Lexeme> {
  const dashes = matchAt(DASHES, line, offset);
  if (dashes === undefined) {
    yield lexemeAt(line, offset, at);
    return;
  }
  // Only dashes in mid-statement that touch an operand, as in `a---b`, are arithmetic.
  const startsStatement = last?.at.line !== at.line || [';', '{', 'do'].includes(last.text);
  const touchesOperand = matchAt(OPERAND_START, line, offset + dashes.length) !== undefined;
  if (dashes.length >= 3 && (startsStatement || !touchesOperand))
    yield { kind: 'barrier', text: dashes, at };
  else
    for (let dash = 0; dash < dashes.length; dash++)
      yield { kind: 'sign', text: '-', at: { line: at.line, column: at.column + dash } };
}

function lexemeAt(line: string, offset: number, at: Position): Lexeme {
  const word = matchAt(WORD, line, offset);
  if (word !== undefined) {
    const lower = word.toLowerCase();
    return KEYWORDS.has(lower)
      ? { kind: 'keyword', text: lower, at }
      : { kind: 'name', text: word, at };
  }
  const number = matchAt(NUMBER, line, offset);
  if (number !== undefined) {
    const tail = matchAt(NUMBER_TAIL, line, offset + number.length);
    if (tail === undefined) return { kind: 'number', text: number, at };
    throw new SourceError(at, `"${number}${tail}" is not a number; write one like 12, 0.5 or 1e-3`);
  }
  if (line.startsWith('//', offset) || line.startsWith('/*', offset))
    throw new SourceError(at, 'a comment starts with "#", and division is a single "/"');
  if (line.startsWith('**', offset)) throw new SourceError(at, 'for a power, write pow(x, y)');
  const sign = matchAt(SIGN, line, offset);
  if (sign === undefined) throw strayCharacter(line, offset, at);
  return { kind: 'sign', text: sign, at };
}
