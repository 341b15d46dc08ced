/** The syntax of labels and instructions. */
import { LEFT, RIGHT } from '../program.ts';
import type { Place } from '../program.ts';
import { refuse } from './line-reader.ts';
import type { LineReader, Word } from './line-reader.ts';
import type { Operand, Part, Reference, Step } from './listing.ts';

const PLACES = new Map<string, Place>([
  ['v', { kind: 'left' }],
  ['vl', { kind: 'left' }],
  ['vr', { kind: 'right' }],
  ['t1', { kind: 'register', index: 0 }],
  ['t2', { kind: 'register', index: 1 }],
  ['t3', { kind: 'register', index: 2 }],
  ['true', { kind: 'literal', value: true }],
  ['false', { kind: 'literal', value: false }],
]);

export type Prefix = Pick<Step, 'labels' | 'join'>;

/** Adds the line's labels and join to those of the lines before, if those had no instruction. */
export function parsePrefix(line: LineReader, prefix: Prefix): void {
  for (;;) {
    // "label [fp+r]:" and "mov [fp+r], v" differ only after the bracket.
    const named = line.peek().kind === 'name' ? 1 : 0;
    const joins = line.peek(named).key === '[' && line.peek(named + 5).key === ':';
    if (!joins && !(named && line.peek(1).key === ':')) return;
    if (named) prefix.labels.push(parseNewName(line, 'a label'));
    if (joins) {
      const slot = parseBrackets(line);
      if (slot.kind !== 'slot') refuse(slot, 'a join meets in the frame, as in [fp+0]');
      if (prefix.join) refuse(slot, 'an instruction can have only one join');
      prefix.join = slot.name;
    }
    line.expect(':');
  }
}

export function parseStep(line: LineReader, { labels, join }: Prefix): Step {
  const { at } = line.peek();
  const parts = line.list(() => parsePart(line), '||');
  return { labels, join, at, parts, keep: line.accept('>') };
}

export function parseNewName(line: LineReader, what: string): Word {
  const name = line.take('name', what);
  if (PLACES.has(name.key)) refuse(name, `"${name.text}" is an operand, and cannot be ${what}`);
  return name;
}

export function parseValue(line: LineReader): number | boolean {
  if (line.accept('true')) return true;
  if (line.accept('false')) return false;
  const word = line.take('number', 'a number, true or false');
  const value = Number(word.key);
  return Number.isFinite(value) ? value : refuse(word, 'this number is too large');
}

function parsePart(line: LineReader): Part {
  const mnemonic = line.take('name', 'an instruction');
  const part: Part = { mnemonic, operands: [], references: [], arrows: [] };
  if (!['', '||', '->', '>'].includes(line.peek().key))
    for (const item of line.list(() => parseItem(line))) {
      if (item.kind === 'reference') part.references.push(item);
      else if (part.references.length === 0) part.operands.push(item);
      else refuse(part.references[0]!, `"${part.references[0]!.name.text}" is not an operand`);
    }
  for (let { at } = line.peek(); line.accept('->'); { at } = line.peek()) {
    const output = line.peek(1).key === ':' ? line.take('name', 'an output') : undefined;
    if (output) line.expect(':');
    part.arrows.push({ at, output, targets: line.list(() => parseReference(line)) });
  }
  return part;
}

function parseItem(line: LineReader): Operand | Reference {
  const { kind, key, at } = line.peek();
  const place = PLACES.get(key);
  if (place && line.accept(key)) return { kind: 'place', at, place: { ...place } };
  if (kind === 'number')
    return { kind: 'place', at, place: { kind: 'literal', value: parseValue(line) } };
  if (key === '[') return parseBrackets(line);
  return kind === 'name' ? parseReference(line) : line.expected('an operand or a label');
}

function parseBrackets(line: LineReader): Exclude<Operand, { kind: 'place' }> {
  const { at } = line.peek();
  line.expect('[');
  let name = line.take('name', '"fp+", "cp+" or the name of a literal');
  const kind = name.key === 'fp' ? 'slot' : name.key === 'cp' ? 'constant' : 'literal';
  if (kind !== 'literal') {
    line.expect('+');
    const numbered = kind === 'slot' && line.peek().kind === 'number';
    name = line.take(numbered ? 'number' : 'name', `a ${kind}`);
  }
  line.expect(']');
  return { kind, at, name };
}

function parseReference(line: LineReader): Reference {
  const name = line.take('name', 'a label');
  const reference: Reference = { kind: 'reference', at: name.at, name, port: LEFT };
  if (!line.accept('.') || line.accept('l')) return reference;
  return line.accept('r') ? { ...reference, port: RIGHT } : line.expected('the port "l" or "r"');
}
