/** How instrumented code counts its work. The fuel stays in a local, and goes through memory only for a call. */
import { Register } from '@floe/processor';
import type { Code } from './code.ts';
import type { Instruction } from './decode.ts';
import { arithmetic, BRANCHES, BULK, CALLS, EMPTY, Op } from './opcodes.ts';
import { callNumber } from './target.ts';

/** Besides arithmetic. The rest only move values, which a register machine would not have to. */
const CHARGED = new Set([...CALLS, ...BRANCHES, ...BULK, Op.select, Op.fence]);

export const saveFuel = (code: Code, fuel: number): Code =>
  code.i32(Register.fuel).get(fuel).access({ op: Op.i64Store, bytes: 8 }, 0);

export const loadFuel = (code: Code, fuel: number): Code =>
  code.i32(Register.fuel).access({ op: Op.i64Load, bytes: 8 }, 0).set(fuel);

export function charge(code: Code, fuel: number, instructions: readonly Instruction[]): void {
  const count = (test: (instruction: Instruction) => unknown) => instructions.filter(test).length;
  const work = count(({ op, access }) => access ?? (CHARGED.has(op) || arithmetic(op)));
  const reads = count(({ access }) => access && !access.writes);
  const writes = count(({ access }) => access?.writes);
  if (work > 0)
    code
      .get(fuel)
      .i64(-work * 2 ** 32 + reads * 2 ** 16 + writes)
      .op(Op.i64Add)
      .set(fuel);
}

export function safepoint(code: Code, fuel: number): void {
  code.get(fuel).i64(0).op(Op.i64LtS).unlikely(Op.if, EMPTY);
  loadFuel(saveFuel(code, fuel).op(Op.call, callNumber('poll')), fuel).op(Op.end);
}
