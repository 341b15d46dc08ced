import { whole, word } from './arguments.ts';

export interface Clock {
  nowNs(): number;
  catchUp(timeNs: number): void;
}

/**
 * The words that handlers and the program share. A handler's writes are held back until it commits.
 * Each carries its modelled time to whoever reads it, as a lock's hand-over does.
 */
export class Cells {
  private readonly values: Int32Array;
  private readonly writtenNs: Float64Array;
  private held: Map<number, number> | undefined;

  constructor(
    count: number,
    private readonly clock: Clock,
  ) {
    this.values = new Int32Array(count);
    this.writtenNs = new Float64Array(count);
  }

  get(index: number): number {
    this.clock.catchUp(this.writtenNs[this.check(index)]!);
    return this.held?.get(index) ?? this.values[index]!;
  }

  set(index: number, value: number): void {
    if (this.held) return void this.held.set(this.check(index), word(value));
    this.values[this.check(index)] = word(value);
    this.writtenNs[index] = this.clock.nowNs();
  }

  hold(): void {
    this.held = new Map();
  }

  commit(timeNs: number): void {
    for (const [index, value] of this.held!) {
      this.values[index] = value;
      this.writtenNs[index] = timeNs;
    }
    this.held = undefined;
  }

  discard(): void {
    this.held = undefined;
  }

  private check(index: number): number {
    if (this.values.length === 0) throw new RangeError('cpu.handle() was not asked for any cells');
    return whole("a cell's index", index, 0, this.values.length - 1);
  }
}
