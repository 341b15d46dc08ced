/**
 * Turns a thread's values into operands, and back.
 *
 * An operand's length decides how long it takes to travel, so it must depend on the value alone.
 * `v8.serialize` goes by how the engine happens to hold a number, which would spoil replays.
 */
import type { Continuation } from '../public.ts';

export const MAX_VALUE_BYTES = 4096;

/** The only kind of continuation that there is, so that a program cannot make one up. */
export class Slot implements Continuation {
  constructor(
    readonly frame: number,
    readonly thread: number | null,
    readonly slot: number,
  ) {
    Object.freeze(this);
  }
}

const CONSTANTS: readonly unknown[] = [undefined, null, false, true];
const TYPED_ARRAYS = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
];

/** A constant's tag is its place in `CONSTANTS`, and the typed arrays follow on from `Typed`. */
const Tag = {
  Int: 4,
  Float: 5,
  BigInt: 6,
  Latin1: 7,
  Utf16: 8,
  Array: 9,
  Object: 10,
  Slot: 11,
  Typed: 12,
} as const;

const scratch = Buffer.alloc(MAX_VALUE_BYTES);
let used = 0;

export function encodeValue(value: unknown): Uint8Array {
  used = 0;
  write(value);
  return new Uint8Array(scratch.subarray(0, used));
}

/** Writes a tag, and returns where so many bytes can follow it. */
function begin(tag: number, bytes: number): number {
  if (used + 1 + bytes > MAX_VALUE_BYTES) {
    throw new RangeError(
      `a value may take at most ${MAX_VALUE_BYTES} bytes, and may not contain itself; keep larger data in shared memory`,
    );
  }
  scratch[used] = tag;
  used += 1 + bytes;
  return used - bytes;
}

/** The same for something that has a length. Each item of a list takes at least one byte more. */
function beginSized(tag: number, length: number, bytes: number): number {
  const at = begin(tag, 2 + bytes);
  return scratch.writeUInt16LE(Math.min(length, MAX_VALUE_BYTES), at);
}

function writeText(tag: number, text: string): void {
  const [bytes, encoding] =
    tag === Tag.Utf16 ? [2 * text.length, 'utf16le' as const] : [text.length, 'latin1' as const];
  scratch.write(text, beginSized(tag, bytes, bytes), encoding);
}

function write(value: unknown): void {
  if (typeof value === 'number') {
    if (Object.is(value | 0, value)) scratch.writeInt32LE(value, begin(Tag.Int, 4));
    else scratch.writeDoubleLE(value, begin(Tag.Float, 8));
  } else if (value instanceof Slot) {
    const at = scratch.writeUInt32LE(value.frame, begin(Tag.Slot, 7));
    scratch.writeUInt8(value.slot, scratch.writeInt16LE(value.thread ?? -1, at));
  } else if (CONSTANTS.includes(value)) begin(CONSTANTS.indexOf(value), 0);
  else if (typeof value === 'bigint') writeText(Tag.BigInt, value.toString());
  else if (typeof value === 'string')
    writeText(/[\u0100-\uffff]/.test(value) ? Tag.Utf16 : Tag.Latin1, value);
  else if (Array.isArray(value)) writeList(Tag.Array, value);
  else if (isPlainObject(value)) writeList(Tag.Object, Object.entries(value).flat());
  else writeTypedArray(value);
}

function writeList(tag: number, items: readonly unknown[]): void {
  beginSized(tag, items.length, 0);
  for (const item of items) write(item);
}

function writeTypedArray(value: unknown): void {
  const kind = TYPED_ARRAYS.findIndex((type) => value instanceof type);
  if (kind < 0) {
    const what = typeof value === 'object' ? 'an instance of a class' : `a ${typeof value}`;
    throw new TypeError(
      `${what} cannot travel to another thread: only primitives, arrays, typed arrays, plain objects and continuations can`,
    );
  }
  const { buffer, byteOffset, byteLength } = value as Uint8Array;
  const at = beginSized(Tag.Typed + kind, byteLength, byteLength);
  scratch.set(new Uint8Array(buffer, byteOffset, byteLength), at);
}

const isPlainObject = (value: unknown): value is object =>
  typeof value === 'object' &&
  [Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null);

export function decodeValue({ buffer, byteOffset, length }: Uint8Array): unknown {
  const bytes = Buffer.from(buffer, byteOffset, length);
  let next = 0;
  const take = (count: number) => (next += count) - count;
  const size = () => bytes.readUInt16LE(take(2));
  const sized = () => bytes.subarray(take(size()), next);

  function read(): unknown {
    const tag = bytes[take(1)]!;
    switch (tag) {
      case Tag.Int:
        return bytes.readInt32LE(take(4));
      case Tag.Float:
        return bytes.readDoubleLE(take(8));
      case Tag.BigInt:
        return BigInt(sized().toString('latin1'));
      case Tag.Latin1:
        return sized().toString('latin1');
      case Tag.Utf16:
        return sized().toString('utf16le');
      case Tag.Array:
        return Array.from({ length: size() }, read);
      case Tag.Object:
        return Object.fromEntries(Array.from({ length: size() / 2 }, () => [read(), read()]));
      case Tag.Slot: {
        const [frame, thread] = [bytes.readUInt32LE(take(4)), bytes.readInt16LE(take(2))];
        return new Slot(frame, thread < 0 ? null : thread, bytes[take(1)]!);
      }
      default:
        return tag < Tag.Typed
          ? CONSTANTS[tag]
          : new TYPED_ARRAYS[tag - Tag.Typed]!(new Uint8Array(sized()).buffer);
    }
  }
  return read();
}
