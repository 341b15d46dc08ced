/** WebAssembly's instruction set, as far as C needs it. A prefixed opcode is written as two bytes. */
import { F32, F64, I32, I64, type ValueType } from './module.ts';

export const Op = {
  unreachable: 0x00,
  nop: 0x01,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  i32Load: 0x28,
  i64Load: 0x29,
  i64Store: 0x37,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32LtS: 0x48,
  i32GtS: 0x4a,
  i32GtU: 0x4b,
  i32LeS: 0x4c,
  i64LtS: 0x53,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i32Mul: 0x6c,
  i32DivU: 0x6e,
  i32And: 0x71,
  i32Shl: 0x74,
  i32ShrU: 0x76,
  i64Add: 0x7c,
  memoryCopy: 0xfc0a,
  memoryFill: 0xfc0b,
  fence: 0xfe03,
} as const;

export const CALLS: readonly number[] = [Op.call, Op.callIndirect];
export const BRANCHES: readonly number[] = [Op.if, Op.br, Op.brIf, Op.brTable, Op.return];
export const BULK: readonly number[] = [Op.memoryCopy, Op.memoryFill];

/** The type of a block that leaves nothing on the stack. */
export const EMPTY = 0x40;

export const isPrefix = (byte: number): boolean => byte === 0xfc || byte === 0xfe;

/** The last opcode of each range of arithmetic, with its number of operands and its result. */
const ARITHMETIC: readonly (readonly [number, number, ValueType])[] = [
  [0x45, 1, I32],
  [0x4f, 2, I32],
  [0x50, 1, I32],
  [0x66, 2, I32],
  [0x69, 1, I32],
  [0x78, 2, I32],
  [0x7b, 1, I64],
  [0x8a, 2, I64],
  [0x91, 1, F32],
  [0x98, 2, F32],
  [0x9f, 1, F64],
  [0xa6, 2, F64],
  [0xab, 1, I32],
  [0xb1, 1, I64],
  [0xb6, 1, F32],
  [0xbb, 1, F64],
  [0xbc, 1, I32],
  [0xbd, 1, I64],
  [0xbe, 1, F32],
  [0xbf, 1, F64],
  [0xc1, 1, I32],
  [0xc4, 1, I64],
];

export function arithmetic(op: number): { operands: number; result: ValueType } | undefined {
  // The conversions that saturate.
  if (op >= 0xfc00 && op <= 0xfc07) return { operands: 1, result: op < 0xfc04 ? I32 : I64 };
  const range = op >= 0x45 ? ARITHMETIC.find(([last]) => op <= last) : undefined;
  return range && { operands: range[1], result: range[2] };
}

export interface Access {
  op: number;
  bytes: number;
  writes: boolean;
  atomic: boolean;
  /** What it takes after the address. */
  values: ValueType[];
  result: ValueType | undefined;
}

type Shape = readonly [ValueType, number];
const shapes = (types: ValueType[], bytes: number[]): Shape[] =>
  types.map((type, at) => [type, bytes[at]!]);

const LOADS = shapes(
  [I32, I64, F32, F64, I32, I32, I32, I32, I64, I64, I64, I64, I64, I64],
  [4, 8, 4, 8, 1, 1, 2, 2, 1, 1, 2, 2, 4, 4],
);
const STORES = shapes([I32, I64, F32, F64, I32, I32, I64, I64, I64], [4, 8, 4, 8, 1, 2, 1, 2, 4]);
/** Each atomic operation has these seven: load, store, six that read and modify, compare-exchange. */
const ATOMICS = shapes([I32, I64, I32, I32, I64, I64, I64], [4, 8, 1, 2, 1, 2, 4]);
const FIRST_ATOMIC = 0xfe10;
const LAST_ATOMIC = 0xfe4e;

export function accessOf(op: number): Access | undefined {
  const make = ([type, bytes]: Shape, values: number, returns: boolean): Access => ({
    op,
    bytes,
    writes: values > 0,
    atomic: op >= FIRST_ATOMIC,
    values: Array<ValueType>(values).fill(type),
    result: returns ? type : undefined,
  });
  const load = LOADS[op - Op.i32Load];
  if (load) return make(load, 0, true);
  const store = STORES[op - Op.i32Load - LOADS.length];
  if (store) return make(store, 1, false);
  if (op < FIRST_ATOMIC || op > LAST_ATOMIC) return undefined;
  const operation = Math.floor((op - FIRST_ATOMIC) / ATOMICS.length);
  const values = operation === 0 ? 0 : operation === 8 ? 2 : 1;
  return make(ATOMICS[(op - FIRST_ATOMIC) % ATOMICS.length]!, values, operation !== 1);
}
