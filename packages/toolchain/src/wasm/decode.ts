/** Turns a function's bytes into instructions, each of which knows the operand stack before it. */
import { Reader } from './binary.ts';
import { F32, F64, I32, I64, type ValueType, type WasmModule } from './module.ts';
import { accessOf, arithmetic, EMPTY, isPrefix, Op, type Access } from './opcodes.ts';

export interface Instruction {
  op: number;
  bytes: Uint8Array;
  /** An index, a constant, a branch's depth, or an access's offset. */
  immediate: number;
  access: Access | undefined;
  stack: readonly ValueType[];
  pops: number;
  pushes: ValueType | undefined;
}

export interface FunctionBody {
  params: number;
  /** The parameters, and then the rest. */
  locals: ValueType[];
  result: ValueType | undefined;
  /** Without those that nothing can reach, or the last `end`. */
  instructions: Instruction[];
}

/** The code uses a feature that a shared address space cannot have, or that C does not need. */
export class UnsupportedInstruction extends Error {}

const LEAVES: readonly number[] = [Op.unreachable, Op.br, Op.brTable, Op.return];
export const OPENS: readonly number[] = [Op.block, Op.loop, Op.if];

export function decodeFunction(module: WasmModule, index: number): FunctionBody {
  const reader = new Reader(module.bodies[index - module.imports.length]!);
  const { params, results } = module.types[module.functionTypes[index]!]!;
  const declared = reader.list(() => Array<ValueType>(reader.unsigned()).fill(reader.byte()));
  const locals = [...params, ...declared.flat()];
  const instructions: Instruction[] = [];
  const blocks: { below: readonly ValueType[]; type: number }[] = [];
  let stack: readonly ValueType[] = [];
  /** How deep in blocks unreachable code is, or -1 if the code can be reached. */
  let deadDepth = -1;

  while (reader.at < reader.source.length - 1) {
    const start = reader.at;
    const first = reader.byte();
    const op = isPrefix(first) ? (first << 8) | reader.unsigned() : first;
    const access = accessOf(op);
    const [immediate, pops, pushes] = effectOf(op, access, reader, { module, locals, stack });
    const closes = op === Op.end || op === Op.else;
    if (deadDepth >= 0 && !(closes && deadDepth === 0)) {
      deadDepth += OPENS.includes(op) ? 1 : op === Op.end ? -1 : 0;
      continue;
    }
    const bytes = reader.source.subarray(start, reader.at);
    instructions.push({ op, bytes, immediate, access, stack, pops, pushes });
    deadDepth = LEAVES.includes(op) ? 0 : -1;
    stack = [...stack.slice(0, stack.length - pops), ...(pushes ? [pushes] : [])];
    if (OPENS.includes(op)) blocks.push({ below: stack, type: immediate });
    if (op === Op.else) stack = blocks.at(-1)!.below;
    if (op === Op.end) {
      const { below, type } = blocks.pop()!;
      stack = type === EMPTY ? below : [...below, type];
    }
  }
  return { params: params.length, locals, result: results[0], instructions };
}

interface Scope {
  module: WasmModule;
  locals: readonly ValueType[];
  stack: readonly ValueType[];
}

type Effect = [immediate: number, pops: number, pushes?: ValueType | undefined];

/** Reads the rest of an instruction. */
function effectOf(op: number, access: Access | undefined, reader: Reader, scope: Scope): Effect {
  const { module, locals, stack } = scope;
  if (access) {
    reader.unsigned();
    return [reader.unsigned(), 1 + access.values.length, access.result];
  }
  switch (op) {
    case Op.unreachable:
    case Op.nop:
    case Op.else:
    case Op.end:
    case Op.return:
      return [0, 0];
    case Op.block:
    case Op.loop:
    case Op.if:
      return [reader.byte(), op === Op.if ? 1 : 0];
    case Op.br:
      return [reader.unsigned(), 0];
    case Op.brIf:
    case Op.localSet:
    case Op.globalSet:
      return [reader.unsigned(), 1];
    case Op.brTable:
      reader.list(() => reader.unsigned());
      return [reader.unsigned(), 1];
    case Op.call: {
      const callee = reader.unsigned();
      const { params, results } = module.types[module.functionTypes[callee]!]!;
      return [callee, params.length, results[0]];
    }
    case Op.callIndirect: {
      const { params, results } = module.types[reader.unsigned()]!;
      return [reader.unsigned(), params.length + 1, results[0]];
    }
    case Op.drop:
      return [0, 1];
    case Op.select:
      return [0, 3, stack.at(-2)];
    case Op.localGet:
    case Op.localTee: {
      const local = reader.unsigned();
      return [local, op === Op.localTee ? 1 : 0, locals[local]];
    }
    case Op.globalGet:
      return [reader.unsigned(), 0, I32];
    case Op.i32Const:
      return [reader.signed(), 0, I32];
    case Op.i64Const:
      return [reader.signed(), 0, I64];
    case Op.f32Const:
    case Op.f64Const:
      reader.bytes(op === Op.f32Const ? 4 : 8);
      return [0, 0, op === Op.f32Const ? F32 : F64];
    case Op.memoryCopy:
    case Op.memoryFill:
      reader.bytes(op === Op.memoryCopy ? 2 : 1);
      return [0, 3];
    case Op.fence:
      return [reader.byte(), 0];
  }
  const { operands, result } = arithmetic(op) ?? {};
  if (operands === undefined) throw new UnsupportedInstruction(`0x${op.toString(16)}`);
  return [0, operands, result];
}
