/** Instruments one function: cuts it into straight runs, charges for each, and adds safepoints. */
import type { Accessors } from './accessors.ts';
import { Code, type Assembled } from './code.ts';
import { OPENS, type FunctionBody, type Instruction } from './decode.ts';
import { I32, I64 } from './module.ts';
import { arithmetic, EMPTY, Op } from './opcodes.ts';
import { emitRun, type Emitter } from './straight-run.ts';
import { callNumber, loadFuel, movedUp, saveFuel, type Target } from './target.ts';

/** Bounds what one failed check costs. */
const MOST_ACCESSES_IN_RUN = 24;

const CALLS: readonly number[] = [Op.call, Op.callIndirect];
const BRANCHES: readonly number[] = [Op.if, Op.br, Op.brIf, Op.brTable, Op.return];
const BULK: readonly number[] = [Op.memoryCopy, Op.memoryFill];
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
/** Besides arithmetic. The rest only move values, which a register machine would not have to. */
const CHARGED = new Set([...CALLS, ...BRANCHES, ...BULK, Op.select, Op.fence]);

export interface Surroundings {
  target: Target;
  accessors: Accessors;
  /** The numbers of two globals. */
  stackPointer: number;
  stackLimit: number;
}

export function instrumentFunction(body: FunctionBody, surroundings: Surroundings): Assembled {
  const { params, locals, result, instructions } = body;
  const code = new Code(params, locals);
  // The fuel stays in a local, and goes through memory only for a call.
  const emitter = { ...surroundings, code, fuel: code.local('fuel', I64) };
  let depth = 0;
  let atLoop = false;

  loadFuel(code, emitter.fuel);
  safepoint(emitter);
  code.op(Op.block, result ?? EMPTY);
  for (const { run, last } of runsOf(instructions)) {
    charge(emitter, last ? [...run, last] : run);
    if (atLoop) safepoint(emitter);
    if (atLoop && run.length === 0 && last?.op === Op.br && last.immediate === 0)
      saveFuel(code, emitter.fuel).op(Op.call, callNumber('hang'));
    emitRun(emitter, run);
    if (last) emitBoundary(emitter, last, depth);
    atLoop = last?.op === Op.loop;
    depth += last && OPENS.includes(last.op) ? 1 : last?.op === Op.end ? -1 : 0;
  }
  code.op(Op.end);
  // A deep recursion unwinds through no loop and no entry.
  if (instructions.some(({ op }) => CALLS.includes(op))) safepoint(emitter);
  return saveFuel(code, emitter.fuel).finish();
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

function charge({ code, fuel }: Emitter, instructions: readonly Instruction[]): void {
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

function safepoint({ code, fuel }: Emitter): void {
  code.get(fuel).i64(0).op(Op.i64LtS).unlikely(Op.if, EMPTY);
  loadFuel(saveFuel(code, fuel).op(Op.call, callNumber('poll')), fuel).op(Op.end);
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
  else if (op === Op.call) code.op(Op.call, movedUp(immediate));
  else code.op(Op.call, callNumber(op === Op.memoryCopy ? 'copy' : 'fill'));
  loadFuel(code, fuel);
}
