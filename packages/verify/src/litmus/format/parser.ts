/** Reads herd's format: a title, initial values in braces, a table of code, and a condition. */
import { formatCount, listed, quoted } from '@floe/machine';
import { LIMITS, type Condition, type Instruction, type LitmusTest } from '../litmus-test.ts';
import { withoutComments } from './comments.ts';
import { parseCondition, TRUE } from './condition.ts';
import type { Fragment } from './fragment.ts';
import { parseInstruction, syntaxes, type Syntax } from './instruction.ts';
import { Scope } from './scope.ts';

const AFTER_CODE = /[;\n][^\S\n]*(~|(locations|exists|forall|not|filter|final|observed)\b)/i;
/** The semicolon of `lock; xchg` ends no row. */
const END_OF_ROW = /;(?<!\block ?;)/;
const TYPE = /^((u?int(8|16|32|64|ptr)_t|int|long|short|char|signed|unsigned|volatile)\s+)*/i;

export function parseLitmus(file: string, text: string): LitmusTest {
  const [preamble, body] = withoutComments(file, text).cutAt(/\{/);
  const { syntax, name } = parseTitle(preamble);
  if (!body.text) body.refuse('the initial values are missing; write { } if there are none');
  const [initial, rest] = body.slice(1).cutAt(/\}/);
  if (!rest.text) body.refuse('the "{" of the initial values is never closed');
  const array = initial.cutAt(/\{|\[\s*\d/)[1];
  if (array.text) array.refuse('arrays are not supported');
  const [code, ending] = rest.slice(1).cutAt(AFTER_CODE);
  const [heading = code, ...rows] = code.split(END_OF_ROW).filter((row) => row.text);

  const threads = parseHeading(heading);
  const scope = new Scope(threads.length);
  parseInitialValues(initial, scope);
  for (const row of rows) parseRow(row, threads, syntax, scope);
  const condition = parseEnding(ending.text.startsWith(';') ? ending.slice(1) : ending, scope);
  scope.checkValues();
  const { variables } = scope;
  return { name, variables, threads, observed: scope.observedInOrder(), condition };
}

/** Lines after the first describe the test to people and to other tools. */
function parseTitle(preamble: Fragment): { syntax: Syntax; name: string } {
  const title: Fragment = preamble.cutAt(/\n/)[0];
  const [architecture, name] = title.text.split(/\s+/);
  if (!architecture) title.refuse('a litmus test begins with a line such as "X86_64 SB"');
  const syntax = syntaxes.find((known) => known.name === architecture.toUpperCase());
  if (!syntax) {
    const names = syntaxes.map((known) => known.name);
    title.refuse(`unsupported architecture ${quoted(architecture)}; use ${listed(names, 'or')}`);
  }
  if (!name) title.refuse(`the test needs a name after ${syntax.name}`);
  if (/\p{Cc}/u.test(name)) title.refuse(`the name ${quoted(name)} has a control character`);
  return { syntax, name };
}

function parseHeading(heading: Fragment): Instruction[][] {
  const cells = heading.split(/\|/);
  if (cells.length > LIMITS.threads) {
    heading.refuse(`the test has more than the limit of ${LIMITS.threads} threads`);
  }
  return cells.map((cell, thread) => {
    if (cell.plain === `p${thread}`) return [];
    return cell.refuse(
      `the code begins with a row such as "P0 | P1 ;", but has ${quoted(cell.text)} for P${thread}`,
    );
  });
}

function parseInitialValues(initial: Fragment, scope: Scope): void {
  const spellings = new Map<number, string>();
  const assigned = new Set<number>();
  for (const entry of initial.split(/;/).filter(({ text }) => text)) {
    const [target, assignment] = entry.slice(TYPE.exec(entry.text)![0].length).cutAt(/=/);
    const index = scope.variable(target);
    const variable = scope.variables[index]!;
    // To herd these would be two locations, and merging them would silently change the test.
    const spelling = target.text.replace(/\W/g, '');
    if (variable.thread === null && (spellings.get(index) ?? spelling) !== spelling) {
      entry.refuse(`${spellings.get(index)} and ${spelling} differ only in case; rename one`);
    }
    spellings.set(index, spelling);
    if (!assignment.text) continue;
    const value = scope.value(assignment.slice(1).plain, entry);
    if (assigned.has(index) && value !== variable.initial) {
      entry.refuse(`${variable.name} is given two initial values`);
    }
    assigned.add(index);
    variable.initial = value;
  }
}

function parseRow(row: Fragment, threads: Instruction[][], syntax: Syntax, scope: Scope): void {
  const cells = row.split(/\|/);
  if (cells.length !== threads.length) {
    row.refuse(
      `this row has ${formatCount(cells.length, 'column')}, but the test has ` +
        `${formatCount(threads.length, 'thread')}; "|" parts columns and ";" ends a row`,
    );
  }
  cells.forEach((cell, thread) => {
    const instruction = parseInstruction(cell, thread, syntax, scope);
    if (instruction) threads[thread]!.push(instruction);
  });
  if (threads.reduce((sum, { length }) => sum + length, 0) > LIMITS.instructions) {
    row.refuse(`the test has more than the limit of ${LIMITS.instructions} instructions`);
  }
}

function parseEnding(ending: Fragment, scope: Scope): Condition {
  if (!ending.text) ending.refuse('the test needs a condition: exists, ~exists or forall');
  if (!/^locations\b/i.test(ending.text)) return parseCondition(ending, scope);
  const list =
    /^(locations\s*\[)((?:[^[\]]|\[[^[\]]*\])*)\]\s*;?/i.exec(ending.text) ??
    ending.refuse('locations takes a list in brackets, such as [x; 0:rax;]');
  const start = list[1]!.length;
  for (const entry of ending.slice(start, start + list[2]!.length).split(/[;,]/)) {
    if (entry.text) scope.observe(entry);
  }
  const rest = ending.slice(list[0].length);
  if (rest.text) return parseCondition(rest, scope);
  return { quantifier: 'forall', proposition: TRUE, text: 'forall true' };
}
