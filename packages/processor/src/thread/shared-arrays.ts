/**
 * The hit path: a bounds check, a table look-up, a count and one load or store.
 *
 * The classes are made inside a function, once per thread, so that the tables, views and shifts
 * are constants of a closure, which the compiler folds into the program's own loops. Each element
 * type has its own `get` and `set` for the same reason: shared code would see every type at once.
 * Each `| 0` spares it an overflow check.
 */
import type { ElementType, Region } from '../layout.ts';
import type { SharedArray, SharedInt32Array } from '../public.ts';
import type { ThreadSetup } from '../setup.ts';
import { packSpan } from '../span.ts';
import { transfer, type TypedArray } from './bulk.ts';
import { outOfLine, type Core } from './core.ts';

type MakeArray = (type: ElementType, region: Region, length: number) => object;

export function sharedArrays(owner: Core, setup: ThreadSetup): MakeArray {
  const core = owner;
  const { fetchAheadBlocks, offersTestAndSet } = setup;
  const { buffer, readTable, writeTable, plan } = core.memory;
  const blockShift = 31 - Math.clz32(plan.blockBytes);
  const offsetMask = (1 << blockShift) - 1;
  const f64 = new Float64Array(buffer);
  const f32 = new Float32Array(buffer);
  const i32 = new Int32Array(buffer);
  const u8 = new Uint8Array(buffer);

  const complete = outOfLine((block: number, writing: boolean, index: number, shift: number) =>
    core.complete(block, writing, packSpan((index << shift) & offsetMask, 1 << shift)),
  );
  const testRemotely = outOfLine(core.testRemotely.bind(core));

  const outside = (index: number, length: number): boolean =>
    (index | 0) !== index || index >>> 0 >= length >>> 0;

  /** Where an element of 2^`shift` bytes is in the buffer, counted in such elements. */
  const toRead = (firstBlock: number, index: number, shift: number): number => {
    const block = (firstBlock + (index >> (blockShift - shift))) | 0;
    let frame = readTable[block]!;
    core.reads = (core.reads + 1) | 0;
    if (frame <= 0) frame = complete(block, false, index, shift) | 0;
    return (frame >> shift) | (index & (offsetMask >> shift));
  };

  const toWrite = (firstBlock: number, index: number, shift: number): number => {
    const block = (firstBlock + (index >> (blockShift - shift))) | 0;
    let frame = writeTable[block]!;
    core.writes = (core.writes + 1) | 0;
    if (frame <= 0) frame = complete(block, true, index, shift) | 0;
    return (frame >> shift) | (index & (offsetMask >> shift));
  };

  abstract class Elements {
    protected readonly firstBlock: number;

    constructor(
      private readonly region: Region,
      readonly length: number,
      private readonly view: TypedArray,
    ) {
      this.firstBlock = region.firstBlock | 0;
    }

    read(start: number, into: TypedArray): void {
      this.copy(start, into, false);
    }

    write(start: number, from: TypedArray): void {
      this.copy(start, from, true);
    }

    protected outOfRange(what: string): never {
      const { region, length } = this;
      throw new RangeError(
        `${what} is out of range for "${region.name}", whose length is ${length}`,
      );
    }

    protected badIndex(index: number): never {
      this.outOfRange(`index ${index}`);
    }

    private copy(start: number, local: TypedArray, writing: boolean): void {
      if (!ArrayBuffer.isView(local)) throw new TypeError('read() and write() take a typed array');
      if (!Number.isInteger(start) || start < 0 || !(start + local.length <= this.length)) {
        this.outOfRange(`a run of ${local.length} elements from index ${start}`);
      }
      const { view, firstBlock } = this;
      transfer(core, fetchAheadBlocks, { view, firstBlock, start, local, writing });
    }
  }

  class Float64s extends Elements implements SharedArray<Float64Array> {
    get(index: number): number {
      if (outside(index, this.length)) this.badIndex(index);
      return f64[toRead(this.firstBlock, index, 3)]!;
    }

    set(index: number, value: number): void {
      if (outside(index, this.length)) this.badIndex(index);
      f64[toWrite(this.firstBlock, index, 3)] = value;
    }
  }

  class Float32s extends Elements implements SharedArray<Float32Array> {
    get(index: number): number {
      if (outside(index, this.length)) this.badIndex(index);
      return f32[toRead(this.firstBlock, index, 2)]!;
    }

    set(index: number, value: number): void {
      if (outside(index, this.length)) this.badIndex(index);
      f32[toWrite(this.firstBlock, index, 2)] = value;
    }
  }

  class Bytes extends Elements implements SharedArray<Uint8Array> {
    get(index: number): number {
      if (outside(index, this.length)) this.badIndex(index);
      return u8[toRead(this.firstBlock, index, 0)]!;
    }

    set(index: number, value: number): void {
      if (outside(index, this.length)) this.badIndex(index);
      u8[toWrite(this.firstBlock, index, 0)] = value;
    }
  }

  /** A block stays until the next safepoint, so a plain load and store on it are already atomic. */
  class Int32s extends Elements implements SharedInt32Array {
    get(index: number): number {
      if (outside(index, this.length)) this.badIndex(index);
      return i32[toRead(this.firstBlock, index, 2)]!;
    }

    set(index: number, value: number): void {
      i32[this.own(index)] = value;
    }

    add(index: number, amount: number): number {
      const step = amount | 0;
      const at = this.own(index);
      const old = i32[at]!;
      i32[at] = old + step;
      return old;
    }

    exchange(index: number, value: number): number {
      const at = this.own(index);
      const old = i32[at]!;
      i32[at] = value;
      return old;
    }

    compareExchange(index: number, expected: number, value: number): number {
      const at = this.own(index);
      const old = i32[at]!;
      if (old === (expected | 0)) i32[at] = value;
      return old;
    }

    private own(index: number): number {
      if (outside(index, this.length)) this.badIndex(index);
      return toWrite(this.firstBlock, index, 2);
    }
  }

  /** For a protocol that can test a word where it is, and so fail without moving its block. */
  class TestedInt32s extends Int32s {
    override compareExchange(index: number, expected: number, value: number): number {
      const block = (this.firstBlock + (index >> (blockShift - 2))) | 0;
      if (writeTable[block] === 0 && (expected | 0) === 0 && !outside(index, this.length)) {
        const word = testRemotely(block, (index << 2) & offsetMask);
        if (word !== 0) return word;
      }
      return super.compareExchange(index, expected, value);
    }
  }

  return (type, region, length) => {
    // A length that came out of floating-point arithmetic would slow every bounds check.
    const elements = length | 0;
    switch (type) {
      case 'f64':
        return new Float64s(region, elements, f64);
      case 'f32':
        return new Float32s(region, elements, f32);
      case 'i32':
        return new (offersTestAndSet ? TestedInt32s : Int32s)(region, elements, i32);
      case 'u8':
        return new Bytes(region, elements, u8);
    }
  };
}
