/** Instruments one function: cuts it into straight runs, charges for each, and adds safepoints. */
import type { Accessors } from './accessors.ts';
import { Code, type Assembled } from './code.ts';
import { OPENS, type FunctionBody, type Instruction } from './decode.ts';
import { charge, loadFuel, safepoint, saveFuel } from './fuel.ts';
import { I32, I64 } from './module.ts';
import { BRANCHES, BULK, CALLS, EMPTY, Op } from './opcodes.ts';
import { emitRun, type Emitter } from './straight-run.ts';
import { forgetStreams } from './streams.ts';
import { callNumber, type Target } from './target.ts';

/** Bounds what one failed check costs. */
const MOST_ACCESSES_IN_RUN = 24;

const ENDS_RUN = new Set([
  ...CALLS,
  ...BRANCHES,
  ...BULK,
  ...OPENS,
  Op.else,
  Op.end,
  Op.unreachable,
  Op.globalSet,
]);

export interface Surroundings {
  target: Target;
  accessors: Accessors;
  /** Emits a direct call. */
  call: (code: Code, callee: number) => void;
  /** The numbers of two globals. */
  stackPointer: number;
  stackLimit: number;
}

export function instrumentFunction(body: FunctionBody, surroundings: Surroundings): Assembled {
  const { params, locals, result, instructions } = body;
  const code = new Code(params, locals);
  const fuel = code.local('fuel', I64);
  const emitter = { ...surroundings, code, fuel };
  let depth = 0;
  let atLoop = false;

  loadFuel(code, fuel);
  safepoint(code, fuel);
  code.op(Op.block, result ?? EMPTY);
  const runs = [...runsOf(instructions)];
  for (const [index, { run, last }] of runs.entries()) {
    const repeats = atLoop && last?.immediate === 0;
    const endsLoop = runs[index + 1]?.run.length === 0 && runs[index + 1]!.last?.op === Op.end;
    charge(code, fuel, last ? [...run, last] : run);
    if (repeats && last.op === Op.br && run.length === 0)
      saveFuel(code, fuel).op(Op.call, callNumber('hang'));
    const isWhole = repeats && last.op === Op.brIf && endsLoop;
    emitRun(emitter, run, isWhole ? 'whole loop' : atLoop ? 'head of a loop' : 'plain');
    if (last?.op === Op.loop) forgetStreams(code);
    if (last) emitBoundary(emitter, last, depth);
    atLoop = last?.op === Op.loop;
    depth += last && OPENS.includes(last.op) ? 1 : last?.op === Op.end ? -1 : 0;
  }
  code.op(Op.end);
  // A deep recursion unwinds through no loop and no entry.
  if (instructions.some(({ op }) => CALLS.includes(op))) safepoint(code, fuel);
  return saveFuel(code, fuel).finish();
}

/** Each run, with the instruction that ends it. */
function* runsOf(instructions: readonly Instruction[]) {
  let run: Instruction[] = [];
  let accesses = 0;
  for (const instruction of instructions) {
    const isLast = ENDS_RUN.has(instruction.op) || instruction.access?.atomic;
    if (!isLast) run.push(instruction);
    if (!isLast && !(instruction.access && ++accesses === MOST_ACCESSES_IN_RUN)) continue;
    yield { run, last: isLast ? instruction : undefined };
    run = [];
    accesses = 0;
  }
  yield { run, last: undefined };
}

function emitBoundary(
  emitter: Emitter & Surroundings,
  instruction: Instruction,
  depth: number,
): void {
  const { code, fuel, accessors, stackPointer, stackLimit } = emitter;
  const { op, immediate, bytes } = instruction;
  if (instruction.access) return accessors.call(code, instruction, fuel);
  if (op === Op.return) return void code.op(Op.br, depth);
  if (op === Op.globalSet && immediate === stackPointer) {
    const pointer = code.local('address', I32);
    code.tee(pointer).op(Op.globalGet, stackLimit).op(Op.i32Sub).i32(0).op(Op.i32LtS);
    code.unlikely(Op.if, EMPTY).op(Op.call, callNumber('overflow')).op(Op.unreachable).op(Op.end);
    code.get(pointer);
  }
  if (!CALLS.includes(op) && !BULK.includes(op)) return void code.raw(bytes);
  saveFuel(code, fuel);
  if (op === Op.callIndirect) code.raw(bytes);
  else if (op === Op.call) emitter.call(code, immediate);
  else code.op(Op.call, callNumber(op === Op.memoryCopy ? 'copy' : 'fill'));
  loadFuel(code, fuel);
}
