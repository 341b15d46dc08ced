import type { Region } from '../layout.ts';
import type { TypedArray } from '../thread/bulk.ts';
import type { Core } from '../thread/core.ts';
import { MOST_AT_ONCE } from './calls.ts';

/** An array of write-once cells, on any memory. This part checks what the program asks for. */
export abstract class CellArray {
  constructor(
    protected readonly core: Core,
    protected readonly region: Region,
    readonly length: number,
    /** How many cells of a bulk access to ask for together. */
    private readonly window: number,
  ) {}

  get(index: number): number {
    this.checkIndex(index);
    return this.load(index);
  }

  set(index: number, value: number): void {
    this.checkIndex(index);
    this.store(index, [value]);
  }

  read(start: number, into: TypedArray): void {
    this.checkRun(start, lengthOf(into));
    this.inWindows(into.length, this.window, (from, end) =>
      this.loadRun(start + from, into.subarray(from, end)),
    );
  }

  write(start: number, from: TypedArray): void {
    this.checkRun(start, lengthOf(from));
    this.inWindows(from.length, MOST_AT_ONCE, (first, end) =>
      this.store(start + first, from.subarray(first, end)),
    );
  }

  prefetch(start: number, count: number): void {
    this.checkRun(start, count);
    this.inWindows(count, MOST_AT_ONCE, (from, end) => this.sendFor(start + from, end - from));
  }

  any(indexes: readonly number[]): number {
    const list = Array.from(indexes);
    if (list.length === 0 || list.length > MOST_AT_ONCE)
      throw new RangeError(`any() takes a list of 1 to ${MOST_AT_ONCE} indexes`);
    for (const index of list) this.checkIndex(index);
    return this.awaitAny(list);
  }

  protected abstract load(index: number): number;
  protected abstract loadRun(start: number, into: TypedArray): void;
  protected abstract store(start: number, values: ArrayLike<number>): void;
  protected abstract sendFor(start: number, count: number): void;
  protected abstract awaitAny(indexes: number[]): number;

  private inWindows(count: number, window: number, access: (from: number, end: number) => void) {
    const { core } = this;
    for (let from = 0; from < count; from += window) {
      access(from, Math.min(count, from + window));
      if (--core.left < core.floor[0]!) core.poll();
    }
  }

  private checkIndex(index: number): void {
    if ((index | 0) !== index || index >>> 0 >= this.length) this.outOfRange(`index ${index}`);
  }

  private checkRun(start: number, count: number): void {
    const whole = [start, count].every((number) => Number.isInteger(number) && number >= 0);
    if (!whole || start + count > this.length)
      this.outOfRange(`a run of ${count} elements from index ${start}`);
  }

  private outOfRange(what: string): never {
    const { region, length } = this;
    throw new RangeError(`${what} is out of range for "${region.name}", whose length is ${length}`);
  }
}

function lengthOf(local: TypedArray): number {
  if (!ArrayBuffer.isView(local)) throw new TypeError('read() and write() take a typed array');
  return local.length;
}
