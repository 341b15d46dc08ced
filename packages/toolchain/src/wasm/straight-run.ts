/**
 * Instruments a run of instructions that has no branch, call or safepoint in it.
 *
 * No block can be taken away during such a run, so it is written twice. The fast copy checks each
 * group of neighbouring accesses once and calls nothing. A check that fails jumps to the same place
 * in the careful copy, where each access is a call that can miss:
 *
 *   block block block
 *     check 1, or leave 1    fast piece 1
 *     check 2, or leave 2    fast piece 2    leave 3
 *   end  careful piece 1
 *   end  careful piece 2
 *   end
 *
 * A branch empties the operand stack, so between pieces it is kept in locals. That costs nothing
 * once compiled.
 */
import type { Accessors } from './accessors.ts';
import { groupAccesses, type Group } from './addresses.ts';
import type { Code } from './code.ts';
import type { Instruction } from './decode.ts';
import { I32, type ValueType } from './module.ts';
import { EMPTY, Op } from './opcodes.ts';
import type { Target } from './target.ts';

export interface Emitter {
  code: Code;
  target: Target;
  accessors: Accessors;
  fuel: number;
}

export function emitRun(emitter: Emitter, run: readonly Instruction[]): void {
  const { code, target, accessors, fuel } = emitter;
  const copy = (from: number, to: number) =>
    run.slice(from, to).forEach(({ bytes }) => code.raw(bytes));
  const leaderOf = ({ members }: Group) => members.keys().next().value!;
  const groups = groupAccesses(run, target.blockBytes).sort((a, b) => leaderOf(a) - leaderOf(b));
  if (groups.length === 0) return copy(0, run.length);

  const starts = groups.map(leaderOf);
  const end = run.findLastIndex(({ access }) => access) + 1;
  const floor = Math.min(
    ...run.slice(starts[0], end).map(({ stack, pops }) => stack.length - pops),
  );
  const slot = (type: ValueType, depth: number) => code.local(`slot ${depth}`, type);
  const slotsBefore = (at: number) => stackBefore(run, at).slice(floor).map(slot);
  const spill = (at: number) =>
    slotsBefore(at)
      .reverse()
      .forEach((local) => code.set(local));
  const baseOf = (group: Group) => code.local(`base ${groups.indexOf(group)}`, I32);

  function piece(index: number, emitAccess: (at: number) => void): void {
    const [from, to] = [starts[index]!, starts[index + 1] ?? end];
    for (const local of slotsBefore(from)) code.get(local);
    for (let at = from; at < to; at++) {
      if (run[at]!.access) emitAccess(at);
      else code.raw(run[at]!.bytes);
    }
    spill(to);
  }

  function check(group: Group, depth: number): void {
    const at = leaderOf(group);
    if (group.block !== undefined) target.translateBlock(code, group.block, group.writes, depth);
    else {
      const address = code.local('address', I32);
      code.get(slotsBefore(at).at(-run[at]!.pops)!).i32(group.start).op(Op.i32Add).set(address);
      target.translate(code, address, group, depth);
    }
    code.set(baseOf(group));
  }

  function fastAccess(at: number): void {
    const access = run[at]!.access!;
    const group = groups.find(({ members }) => members.has(at))!;
    const value = access.writes ? code.local('value', access.values[0]!) : undefined;
    if (value !== undefined) code.set(value);
    code.op(Op.drop).get(baseOf(group));
    if (value !== undefined) code.get(value);
    code.access(access, group.members.get(at)!);
  }

  copy(0, starts[0]!);
  spill(starts[0]!);
  for (let blocks = 0; blocks <= groups.length; blocks++) code.op(Op.block, EMPTY);
  groups.forEach((group, index) => {
    check(group, index);
    piece(index, fastAccess);
  });
  code.op(Op.br, groups.length).op(Op.end);
  groups.forEach((_, index) => {
    piece(index, (at) => accessors.call(code, run[at]!, fuel));
    code.op(Op.end);
  });
  for (const local of slotsBefore(end)) code.get(local);
  copy(end, run.length);
}

function stackBefore(run: readonly Instruction[], at: number): readonly ValueType[] {
  if (at < run.length) return run[at]!.stack;
  const { stack, pops, pushes } = run.at(-1)!;
  return [...stack.slice(0, stack.length - pops), ...(pushes ? [pushes] : [])];
}
