/** Arrays in write-once memory, where an element of any type is a cell, and a cell is a block. */
import type { ElementType, Region } from '../layout.ts';
import type { ThreadSetup } from '../setup.ts';
import { packSpan } from '../span.ts';
import type { TypedArray } from '../thread/bulk.ts';
import type { Core } from '../thread/core.ts';
import { MOST_AT_ONCE } from './calls.ts';
import { CellArray } from './cell-array.ts';

const VALUE = packSpan(0, 8);
const TYPES = { f64: Float64Array, f32: Float32Array, i32: Int32Array, u8: Uint8Array };

export class NativeCells extends CellArray {
  /** A frame holds the value, and then the time of its write. */
  private readonly frames: Float64Array;
  private readonly mergesClocks: boolean;

  constructor(
    core: Core,
    { capacityFrames, deterministic }: ThreadSetup,
    private readonly type: ElementType,
    region: Region,
    length: number,
  ) {
    super(core, region, length, Math.min(capacityFrames, MOST_AT_ONCE));
    this.frames = new Float64Array(core.memory.buffer);
    this.mergesClocks = !deterministic;
  }

  add(): never {
    this.refuse('add');
  }

  exchange(): never {
    this.refuse('exchange');
  }

  compareExchange(): never {
    this.refuse('compareExchange');
  }

  protected load(index: number): number {
    const { core } = this;
    const frame = core.memory.readTable[this.region.firstBlock + index]!;
    if (frame <= 0) return this.loadSlowly(index, core.nowNs());
    core.reads++;
    return this.frames[frame >> 3]!;
  }

  protected loadRun(start: number, into: TypedArray): void {
    const { core } = this;
    const first = this.region.firstBlock + start;
    const beganNs = core.nowNs();
    if (this.lacksAny(first, into.length)) core.fetchAhead(first, into.length, false);
    const latencyNs = core.nowNs() - beganNs;
    for (let at = 0; at < into.length; at++)
      into[at] = this.loadSlowly(start + at, core.nowNs() - latencyNs);
  }

  protected store(start: number, values: ArrayLike<number>): void {
    const { core } = this;
    const first = this.region.firstBlock + start;
    // Rounds or wraps each value, as a store to mutable memory would.
    const stored = new TYPES[this.type](values);
    core.writes += values.length;
    core.timed('misses', () => core.caller.ask('cells', { kind: 'write', first, values: stored }));
  }

  protected sendFor(start: number, count: number): void {
    const { core } = this;
    const first = this.region.firstBlock + start;
    if (this.lacksAny(first, count))
      core.timed('misses', () => core.caller.ask('cells', { kind: 'prefetch', first, count }));
  }

  protected awaitAny(indexes: number[]): number {
    const { core } = this;
    const { firstBlock } = this.region;
    const cells = indexes.map((index) => firstBlock + index);
    core.reads++;
    const present = cells.find((cell) => core.memory.readTable[cell] !== 0);
    return (present ?? core.caller.ask<number>('cells', { kind: 'any', cells })) - firstBlock;
  }

  private lacksAny(first: number, count: number): boolean {
    return this.core.memory.readTable.subarray(first, first + count).includes(0);
  }

  /** A line's first use always comes here. With no global clock, the read must be put after the write. */
  private loadSlowly(index: number, beganNs: number): number {
    const { core, frames } = this;
    const at = core.read(this.region.firstBlock + index, 1, VALUE) >> 3;
    const earlyNs = frames[at + 1]! - beganNs;
    if (this.mergesClocks && earlyNs > 0) core.timed('misses', () => core.spend(earlyNs));
    return frames[at]!;
  }

  private refuse(operation: string): never {
    throw new TypeError(
      `${operation}() would change an element of "${this.region.name}", and write-once memory has no atomic operations; use a coherent protocol, such as coma-f`,
    );
  }
}
