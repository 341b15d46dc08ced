import { quoted } from '@floe/machine';
import type { Instruction, Source } from '../litmus-test.ts';
import type { Fragment } from './fragment.ts';
import { registers } from './registers.ts';
import type { Scope } from './scope.ts';

/** How an architecture spells operands. Each pattern captures the name or the number. */
export interface Syntax {
  name: string;
  destination: 'first' | 'last';
  location: RegExp;
  register: RegExp;
  example: string;
}

export const syntaxes: readonly Syntax[] = [
  {
    name: 'X86_64',
    destination: 'last',
    location: /^\( ?([a-z_]\w*) ?\)$/,
    register: /^%(\w+)$/,
    example: 'movq $1,(x) or movq (x),%rax',
  },
  {
    name: 'X86',
    destination: 'first',
    location: /^\[ ?([a-z_]\w*) ?\]$/,
    register: /^%?([a-z]\w*)$/,
    example: 'MOV [x],$1 or MOV EAX,[x]',
  },
];

const WITHOUT_EFFECT = /^([lms]fence|nop|)$/;
const TRANSFER = /^(mov|movnti|(?:lock ?;? ?)?xchg)([bwlq]?)\b(.*)$/;
const IMMEDIATE = /^\$? ?([-+]?\d\w*)$/;
const SIZED = /^(?:([dq])word (?:ptr ?)?)?(.*)$/;
const BITS: Readonly<Record<string, number>> = { b: 8, w: 16, l: 32, d: 32, q: 64 };

type Operand = Source | { location: number };

/** Reads one cell of the table of code. An empty cell or a fence gives nothing. */
export function parseInstruction(
  cell: Fragment,
  thread: number,
  syntax: Syntax,
  scope: Scope,
): Instruction | undefined {
  if (WITHOUT_EFFECT.test(cell.plain)) return undefined;
  const unsupported = (advice: string): never =>
    cell.refuse(`unsupported instruction ${quoted(cell.text.replace(/\s+/g, ' '))}; ${advice}`);
  const badOperands = () =>
    unsupported(`operands are numbers, registers and named locations, as in ${syntax.example}`);

  const useSize = (letter: string | undefined) => {
    if (letter) scope.useWidth(BITS[letter]!);
  };
  const parseOperand = (written: string): Operand => {
    const [, size, text = ''] = SIZED.exec(written.trim())!;
    useSize(size);
    const [immediate, location, register] = [IMMEDIATE, syntax.location, syntax.register].map(
      (pattern) => pattern.exec(text)?.[1],
    );
    if (immediate) return { value: scope.value(immediate, cell) };
    // In Intel's syntax, [EAX] is an access through a pointer.
    if (location && !(syntax.destination === 'first' && registers.has(location))) {
      return { location: scope.location(location, cell) };
    }
    if (!register || !registers.has(register)) return badOperands();
    scope.useWidth(registers.get(register)!.bits);
    return { register: scope.register(thread, register, cell) };
  };

  const [, mnemonic = '', suffix, list = ''] =
    TRANSFER.exec(cell.plain) ?? unsupported('Floe runs mov, xchg and the fences');
  useSize(suffix);
  const texts = list.split(',');
  if (texts.length !== 2) return badOperands();
  if (syntax.destination === 'last') texts.reverse();
  const [to, from] = texts.map(parseOperand) as [Operand, Operand];
  const instruction = mnemonic.endsWith('xchg')
    ? (exchange(to, from) ?? exchange(from, to))
    : move(to, from);
  return instruction ?? badOperands();
}

function exchange(one: Operand, other: Operand): Instruction | undefined {
  if ('register' in one && 'location' in other) return { kind: 'exchange', ...one, ...other };
  return undefined;
}

function move(to: Operand, from: Operand): Instruction | undefined {
  if ('location' in from) return 'register' in to ? { kind: 'load', ...to, ...from } : undefined;
  if ('location' in to) return { kind: 'store', ...to, source: from };
  return 'register' in to ? { kind: 'move', ...to, source: from } : undefined;
}
