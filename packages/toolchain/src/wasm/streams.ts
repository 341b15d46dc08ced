/**
 * Takes the checks out of a loop that is one straight run, for each group of accesses that moves by
 * a constant step. One look at the tables says how many iterations will stay within the blocks that
 * these streams are in. Until those are used up, only a count changes.
 */
import type { Group } from './addresses.ts';
import type { Code } from './code.ts';
import { I32 } from './module.ts';
import { EMPTY, Op } from './opcodes.ts';
import type { Target } from './target.ts';

/** A stream that leaves its block sooner than this is cheaper to check every time. */
const FEWEST_ITERATIONS = 8;
/** The loop's safepoint comes only with each look at the tables. */
const MOST_ITERATIONS = 256;

export const isStream = ({ course }: Group, blockBytes: number): boolean =>
  course !== undefined && Math.abs(course.step) * FEWEST_ITERATIONS <= blockBytes;

/** Counts up to 0. A stream's base is where it will be then, so that this is all that changes. */
const countOf = (code: Code) => code.local('count', I32);

/** For before a loop, and after anything that can have taken a block away. */
export const forgetStreams = (code: Code): Code => code.i32(0).set(countOf(code));

/** Puts where each stream now is in the local that goes with it, or leaves the enclosing block. */
export function followStreams(
  code: Code,
  target: Target,
  streams: ReadonlyMap<Group, number>,
  safepoint: () => void,
): void {
  const [count, address, room] = [
    countOf(code),
    code.local('address', I32),
    code.local('room', I32),
  ];
  const { blockBytes } = target;
  const lastOf = (local: number) => code.local(`last ${local}`, I32);
  const scaled = ({ course }: Group) => code.get(count).i32(course!.step).op(Op.i32Mul);

  code.get(count).i32(1).op(Op.i32Add).tee(count).i32(0).op(Op.i32GtS).unlikely(Op.if, EMPTY);
  safepoint();
  code.i32(MOST_ITERATIONS).set(count);
  for (const [group, local] of streams) {
    const { terms, constant, step } = group.course!;
    code.i32(constant);
    for (const [term, factor] of terms) code.get(term).i32(factor).op(Op.i32Mul).op(Op.i32Add);
    code.set(address);
    target.translate(code, address, group, 1);
    code.set(local);
    if (step === 0) continue;
    if (step > 0) code.i32(blockBytes - group.bytes);
    code
      .get(address)
      .i32(blockBytes - 1)
      .op(Op.i32And);
    if (step > 0) code.op(Op.i32Sub);
    code.i32(Math.abs(step)).op(Op.i32DivU).tee(room).get(count);
    code.get(room).get(count).op(Op.i32LtS).op(Op.select).set(count);
  }
  for (const [group, local] of streams) scaled(group).get(local).op(Op.i32Add).set(lastOf(local));
  code.i32(0).get(count).op(Op.i32Sub).set(count).op(Op.end);
  for (const [group, local] of streams) scaled(group).get(lastOf(local)).op(Op.i32Add).set(local);
}
