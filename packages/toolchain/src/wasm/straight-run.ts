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
import { followStreams, forgetStreams, isStream } from './streams.ts';
import { safepoint } from './fuel.ts';
import type { Target } from './target.ts';

export interface Emitter {
  code: Code;
  target: Target;
  accessors: Accessors;
  fuel: number;
}

/** A run at the head of a loop gets the loop's safepoint. */
export type Place = 'plain' | 'head of a loop' | 'whole loop';

export function emitRun(emitter: Emitter, run: readonly Instruction[], place: Place): void {
  const { code, target, accessors, fuel } = emitter;
  const copy = (from: number, to: number) =>
    run.slice(from, to).forEach(({ bytes }) => code.raw(bytes));
  const leaderOf = ({ members }: Group) => members.keys().next().value!;
  const groups = groupAccesses(run, target.blockBytes).sort((a, b) => leaderOf(a) - leaderOf(b));
  const baseOf = (group: Group) => code.local(`base ${groups.indexOf(group)}`, I32);
  const streams = new Map(
    groups
      .filter((group) => place === 'whole loop' && isStream(group, target.blockBytes))
      .map((group) => [group, baseOf(group)]),
  );
  if (place !== 'plain' && streams.size === 0) safepoint(code, fuel);
  if (groups.length === 0) return copy(0, run.length);

  const pieces = groups
    .filter((group) => !streams.has(group))
    .map((group) => ({ start: leaderOf(group), check: (depth: number) => check(group, depth) }));
  if (streams.size > 0)
    pieces.unshift({
      start: 0,
      check: () => followStreams(code, target, streams, () => safepoint(code, fuel)),
    });

  const start = pieces[0]!.start;
  const end = run.findLastIndex(({ access }) => access) + 1;
  const floor = Math.min(...run.slice(start, end).map(({ stack, pops }) => stack.length - pops));
  const slot = (type: ValueType, depth: number) => code.local(`slot ${depth}`, type);
  const slotsBefore = (at: number) => stackBefore(run, at).slice(floor).map(slot);
  const spill = (at: number) =>
    slotsBefore(at)
      .reverse()
      .forEach((local) => code.set(local));

  function emitPiece(index: number, emitAccess: (at: number) => void): void {
    const [from, to] = [pieces[index]!.start, pieces[index + 1]?.start ?? end];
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

  copy(0, start);
  spill(start);
  for (let blocks = 0; blocks <= pieces.length; blocks++) code.op(Op.block, EMPTY);
  pieces.forEach(({ check }, index) => {
    check(index);
    emitPiece(index, fastAccess);
  });
  code.op(Op.br, pieces.length);
  pieces.forEach((_, index) => {
    code.op(Op.end);
    emitPiece(index, (at) => accessors.call(code, run[at]!, fuel));
  });
  if (streams.size > 0) forgetStreams(code);
  code.op(Op.end);
  for (const local of slotsBefore(end)) code.get(local);
  copy(end, run.length);
}

function stackBefore(run: readonly Instruction[], at: number): readonly ValueType[] {
  if (at < run.length) return run[at]!.stack;
  const { stack, pops, pushes } = run.at(-1)!;
  return [...stack.slice(0, stack.length - pops), ...(pushes ? [pushes] : [])];
}
