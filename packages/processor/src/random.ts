/** A small seeded generator (Chris Doty-Humphrey's SFC32). Equal keys give equal streams. */
export class Random {
  private a = 0x243f6a88;
  private b = 0x13198a2e;
  private c = 0x03707344;
  private counter = 1;

  /** Give each use a key of its own, such as `(seed, 'quantum', node)`, to keep uses independent. */
  constructor(...key: (number | string)[]) {
    for (const character of key.join('/')) {
      this.a ^= character.charCodeAt(0);
      for (let round = 0; round < 4; round++) this.word();
    }
    for (let round = 0; round < 12; round++) this.word();
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    return this.word() / 2 ** 32;
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }

  private word(): number {
    const sum = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + sum) | 0;
    return sum >>> 0;
  }
}
