/** YAML and JSON files as trees of text, in which every value knows its file and line. */
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type Node } from 'yaml';
import { InputError } from './input-error.ts';

const MOST_VALUES = 100_000;

export type Value = { where: string } & (
  | { kind: 'empty' }
  | { kind: 'text'; text: string }
  | { kind: 'list'; items: Value[] }
  | { kind: 'map'; fields: Field[] }
);

export interface Field {
  where: string;
  key: string;
  value: Value;
}

export function parseValues(text: string, path: string): Value {
  const lines = new LineCounter();
  const document = parseDocument(text, { lineCounter: lines, prettyErrors: false });
  const whereIs = (offset = 0) => `${path}:${lines.linePos(offset).line}`;
  const [problem] = document.errors;
  if (problem)
    throw new InputError(
      `${whereIs(problem.pos[0])}: this is not valid YAML or JSON: ${problem.message}`,
    );

  let values = 0;
  const convert = (node: unknown, depth: number): Value => {
    const where = whereIs((node as Node | null)?.range?.[0]);
    // Aliases can refer to themselves, or multiply a small file into a huge tree.
    if (++values > MOST_VALUES || depth > 20)
      throw new InputError(`${where}: too many values, or nested too deeply`);
    if (isAlias(node)) return convert(node.resolve(document), depth + 1);
    if (isSeq(node))
      return { where, kind: 'list', items: node.items.map((item) => convert(item, depth + 1)) };
    if (isMap(node)) {
      const fields = node.items.map((pair) => {
        const key = convert(pair.key, depth + 1);
        return { where: key.where, key: textOf(key), value: convert(pair.value, depth + 1) };
      });
      return { where, kind: 'map', fields };
    }
    if (isScalar(node) && node.value !== null)
      return { where, kind: 'text', text: node.source ?? '' };
    return { where, kind: 'empty' };
  };
  return convert(document.contents, 0);
}

export function textOf(value: Value): string {
  if (value.kind === 'text') return value.text;
  throw new InputError(`${value.where}: expected a single value here`);
}

export function fieldsOf(value: Value, example: string): Field[] {
  if (value.kind === 'map') return value.fields;
  if (value.kind === 'empty') return [];
  throw new InputError(`${value.where}: expected names with values, such as "${example}"`);
}
