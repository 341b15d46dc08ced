/** Finds which accesses of a straight run are a known distance apart, so that one check serves them. */
import type { Instruction } from './decode.ts';
import { Op } from './opcodes.ts';
import type { Range } from './target.ts';

/**
 * A 32-bit value, as a constant plus multiples of others: what a local held when the run began,
 * by its number, and values that cannot be worked out, by negative numbers.
 */
interface Linear {
  terms: ReadonlyMap<number, number>;
  constant: number;
}

/** Accesses that lie close together. */
export interface Group extends Range {
  /** If the addresses are constants, the block that they are in. `start` is then its start. */
  block: number | undefined;
  /** From where the first access's address operand points to the start of the range. */
  start: number;
  /** For each access, its place in the run and its offset from the start of the range. */
  members: Map<number, number>;
  /** Where the range starts, and how far that moves each time the run is made, if both are known. */
  course: (Linear & { step: number }) | undefined;
}

/**
 * A wider range saves a check, but straddles two blocks more often, and then the whole run goes the
 * slow way. That costs about this many checks for each of its accesses.
 */
const SLOW_ACCESS_CHECKS = 3;

export function groupAccesses(run: readonly Instruction[], blockBytes: number): Group[] {
  const { accesses, locals } = evaluateRun(run);
  const widestStep = blockBytes / (SLOW_ACCESS_CHECKS * accesses.length);
  const clusters: (typeof accesses)[] = [];
  const endOf = (cluster: typeof accesses) => Math.max(...cluster.map(({ end }) => end));
  const blockOf = ({ base, offset, end }: (typeof accesses)[number]) => {
    const block = Math.floor(offset / blockBytes);
    return base === '' && offset >= 0 && end <= (block + 1) * blockBytes ? block : undefined;
  };

  for (const access of accesses.toSorted((a, b) => a.offset - b.offset)) {
    const cluster = clusters.findLast(([first]) => first!.base === access.base);
    const belongs =
      cluster &&
      blockOf(cluster[0]!) === blockOf(access) &&
      (blockOf(access) !== undefined ||
        (access.end - endOf(cluster) <= widestStep &&
          access.end - cluster[0]!.offset <= blockBytes / 4));
    if (belongs) cluster.push(access);
    else clusters.push([access]);
  }
  return clusters.map((cluster) => {
    const block = blockOf(cluster[0]!);
    const lowest = block === undefined ? cluster[0]!.offset : block * blockBytes;
    const inOrder = cluster.toSorted((a, b) => a.at - b.at);
    return {
      block,
      start: lowest - inOrder[0]!.operand.constant,
      bytes: endOf(cluster) - lowest,
      writes: cluster.some(({ at }) => run[at]!.access!.writes),
      course: courseOf(cluster[0]!.operand, lowest, locals),
      members: new Map(inOrder.map(({ at, offset }) => [at, offset - lowest])),
    };
  });
}

function courseOf(
  { terms }: Linear,
  constant: number,
  locals: ReadonlyMap<number, Linear>,
): Group['course'] {
  let step = 0;
  for (const [name, factor] of terms) {
    const change = sum(locals.get(name) ?? named(name), named(name), -1);
    if (name < 0 || change.terms.size > 0) return undefined;
    step = (step + Math.imul(factor, change.constant)) | 0;
  }
  return { terms, constant, step };
}

const named = (name: number): Linear => ({ terms: new Map([[name, 1]]), constant: 0 });

/** The address of each access, and what the run leaves in the locals that it sets. */
function evaluateRun(run: readonly Instruction[]) {
  const accesses = [];
  const stack: Linear[] = [];
  const locals = new Map<number, Linear>();
  let unknowns = 0;
  const unknown = () => named(-++unknowns);

  for (const [at, { op, immediate, access, pops, pushes }] of run.entries()) {
    const operands = Array.from({ length: pops }, () => stack.pop() ?? unknown()).reverse();
    const [first, second] = operands as [Linear, Linear];
    if (access) {
      const offset = first.constant + immediate;
      const base = [...first.terms].sort().join(' ');
      accesses.push({ at, base, operand: first, offset, end: offset + access.bytes });
    }
    if (op === Op.localSet || op === Op.localTee) locals.set(immediate, first);
    if (!pushes) continue;
    if (op === Op.localGet || op === Op.localTee)
      stack.push(locals.get(immediate) ?? named(immediate));
    else if (op === Op.i32Const) stack.push({ terms: new Map(), constant: immediate });
    else stack.push(evaluate(op, first, second) ?? unknown());
  }
  return { accesses, locals };
}

const ZERO: Linear = { terms: new Map(), constant: 0 };

function evaluate(op: number, first: Linear, second: Linear): Linear | undefined {
  if (op === Op.i32Add) return sum(first, second, 1);
  if (op === Op.i32Sub) return sum(first, second, -1);
  if ((op !== Op.i32Mul && op !== Op.i32Shl) || second.terms.size > 0) return undefined;
  return sum(ZERO, first, op === Op.i32Mul ? second.constant : 1 << second.constant);
}

/** `a + scale * b`, modulo 2^32. */
function sum(a: Linear, b: Linear, scale: number): Linear {
  const terms = new Map(a.terms);
  for (const [name, factor] of b.terms) {
    const total = ((terms.get(name) ?? 0) + Math.imul(factor, scale)) | 0;
    if (total === 0) terms.delete(name);
    else terms.set(name, total);
  }
  return { terms, constant: (a.constant + Math.imul(b.constant, scale)) | 0 };
}
