/** A queue's pointers have 7 bits. */
export const RING_UNITS = 128;

/**
 * A circular buffer of entries that each take a whole number of units. An entry never straddles the
 * end: when the largest would not fit there, a pointer starts again from 0. Equal pointers mean
 * empty, so some room always goes unused.
 */
export class Ring<Entry> {
  producer = 0;
  consumer = 0;
  length = 0;
  private readonly slots: ({ entry: Entry; units: number } | undefined)[] = [];

  constructor(private readonly largestUnits: number) {}

  fits(units: number): boolean {
    const { producer, consumer } = this;
    return producer < consumer
      ? producer + units < consumer
      : this.after(producer, units) !== consumer;
  }

  push(entry: Entry, units: number): void {
    if (!this.fits(units)) throw new Error('a ring was overfilled');
    this.slots[this.producer] = { entry, units };
    this.producer = this.after(this.producer, units);
    this.length++;
  }

  /** The entry so many places behind the first. */
  at(index: number): Entry | undefined {
    let pointer = this.consumer;
    for (let passed = 0; passed < index && this.slots[pointer]; passed++)
      pointer = this.after(pointer, this.slots[pointer]!.units);
    return this.slots[pointer]?.entry;
  }

  shift(): Entry | undefined {
    const slot = this.slots[this.consumer];
    if (!slot) return undefined;
    this.slots[this.consumer] = undefined;
    this.consumer = this.after(this.consumer, slot.units);
    this.length--;
    return slot.entry;
  }

  private after(pointer: number, units: number): number {
    return pointer + units + this.largestUnits > RING_UNITS ? 0 : pointer + units;
  }
}
