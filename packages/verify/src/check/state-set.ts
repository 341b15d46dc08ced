import { IntList } from './int-list.ts';
import type { Row } from './space.ts';

const EMPTY = -1;

/** Numbers the states in the order found. It keeps whole rows, so two states are never confused. */
export class StateSet {
  size = 0;
  private readonly rows = new IntList();
  private slots = new Int32Array(1024).fill(EMPTY);

  constructor(private readonly width: number) {}

  /** A view, which the next `add` may leave behind but will not change. */
  row(index: number): Row {
    return this.rows.values.subarray(index * this.width, (index + 1) * this.width);
  }

  /** Returns the state's number, which is the old `size` if it is new. */
  add(row: Row): number {
    const slot = this.slotOf(row);
    if (this.slots[slot] !== EMPTY) return this.slots[slot]!;
    for (let at = 0; at < this.width; at++) this.rows.push(row[at]!);
    this.slots[slot] = this.size++;
    if (2 * this.size > this.slots.length) this.grow();
    return this.size - 1;
  }

  private slotOf(row: Row): number {
    const { width, slots } = this;
    const stored = this.rows.values;
    let hash = 0;
    for (let at = 0; at < width; at++) {
      hash = Math.imul(hash ^ row[at]!, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const index = slots[slot]!;
      if (index === EMPTY) return slot;
      let at = 0;
      while (at < width && stored[index * width + at] === row[at]) at++;
      if (at === width) return slot;
    }
  }

  private grow(): void {
    this.slots = new Int32Array(2 * this.slots.length).fill(EMPTY);
    for (let index = 0; index < this.size; index++)
      this.slots[this.slotOf(this.row(index))] = index;
  }
}
