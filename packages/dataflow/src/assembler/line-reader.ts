/** Cuts a line of assembly into words, numbers and signs, and hands them out. */
import { SourceError } from '../source-error.ts';
import type { Position } from '../source-error.ts';

export interface Word {
  kind: 'name' | 'number' | 'sign' | 'end';
  /** In lower case, for comparing. */
  key: string;
  /** As it was typed, for messages. */
  text: string;
  at: Position;
}

const NAME = /[\p{L}_](?:[\p{L}\p{M}\p{N}_]|-(?=\p{L}))*/u;
const NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/;
const SIGN = /->|\|\||[>,:.+=()[\]]/;
const WORD = new RegExp(`(${NAME.source})|(${NUMBER.source})|(${SIGN.source})|\\S`, 'gu');

export function refuse({ at }: { at: Position }, message: string): never {
  throw new SourceError(at, message);
}

export class LineReader {
  private readonly words: Word[] = [];
  private readonly end: Word;
  private position = 0;

  constructor(source: string, line: number) {
    let endColumn = 1;
    // matchAll would copy the expression for each line.
    WORD.lastIndex = 0;
    for (let match = WORD.exec(source); match && match[0] !== ';'; match = WORD.exec(source)) {
      const { 0: text, 1: name, 2: number, 3: sign, index } = match;
      const at = { line, column: index + 1 };
      if (!name && !number && !sign) refuse({ at }, `${JSON.stringify(text)} has no meaning here`);
      const kind = name ? 'name' : number ? 'number' : 'sign';
      this.words.push({ kind, key: text.toLowerCase().normalize(), text, at });
      endColumn = at.column + text.length;
    }
    this.end = { kind: 'end', key: '', text: '', at: { line, column: endColumn } };
  }

  peek(ahead = 0): Word {
    return this.words[this.position + ahead] ?? this.end;
  }

  /** Passes over the next word if it is this one. */
  accept(key: string): boolean {
    const found = this.peek().key === key;
    if (found) this.position++;
    return found;
  }

  expect(key: string): void {
    if (!this.accept(key)) this.expected(`"${key}"`);
  }

  take(kind: Word['kind'], what: string): Word {
    const word = this.peek();
    if (word.kind !== kind) this.expected(what);
    this.position++;
    return word;
  }

  /** One or more. */
  list<Item>(item: () => Item, separator = ','): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  expected(what: string): never {
    const word = this.peek();
    const found = word.kind === 'end' ? 'the end of the line' : `"${word.text}"`;
    refuse(word, `expected ${what}, but found ${found}`);
  }
}
