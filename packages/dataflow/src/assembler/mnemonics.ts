/** Users' files depend on these spellings: one may be added, but none removed or changed. */
import { OPERATIONS } from '../operations.ts';
import type { Operation, PureOperation } from '../operations.ts';

export interface Meaning {
  operation: Operation;
  test?: PureOperation;
  /** The last operand is a number to add to the continuation's instruction pointer. */
  offset?: boolean;
}

/** Every number is a double, so `add` and `fadd` are one operation. */
const MONSOON: Record<string, Operation> = {
  fadd: 'add',
  sub: 'subtract',
  fsub: 'subtract',
  mul: 'multiply',
  fmul: 'multiply',
  div: 'divide',
  fdiv: 'divide',
  fch: 'fetch',
  str: 'store',
  mc: 'aim',
  mcd: 'continuation',
};

const JUMPS: Record<string, PureOperation> = {
  jeq: 'equal',
  jne: 'unequal',
  jlt: 'less',
  jle: 'at-most',
  jgt: 'greater',
  jge: 'at-least',
};

/** All but `mov`, `fork`, `jump` and `stop`, which can share an instruction with one of these. */
export const MNEMONICS = new Map<string, Meaning>();
for (const operation of Object.keys(OPERATIONS) as Operation[])
  if (operation !== 'branch') MNEMONICS.set(operation, { operation });
for (const [mnemonic, operation] of Object.entries(MONSOON)) MNEMONICS.set(mnemonic, { operation });
for (const [jump, test] of Object.entries(JUMPS))
  for (const mnemonic of [jump, `f${jump}`]) MNEMONICS.set(mnemonic, { operation: 'branch', test });
MNEMONICS.set('aics', { operation: 'start', offset: true });
