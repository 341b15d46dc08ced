/** A first-in, first-out queue on a ring that grows, so that neither end ever moves the rest. */
export class Fifo<Item> {
  length = 0;
  private ring: (Item | undefined)[] = [undefined, undefined];
  private head = 0;

  push(item: Item): void {
    if (this.length === this.ring.length) {
      this.ring = Array.from({ length: this.length * 2 }, (_, index) => this.at(index));
      this.head = 0;
    }
    this.ring[(this.head + this.length++) & (this.ring.length - 1)] = item;
  }

  at(index: number): Item | undefined {
    if (index < 0 || index >= this.length) return undefined;
    return this.ring[(this.head + index) & (this.ring.length - 1)];
  }

  shift(): Item | undefined {
    if (this.length === 0) return undefined;
    const item = this.ring[this.head];
    this.ring[this.head] = undefined;
    this.head = (this.head + 1) & (this.ring.length - 1);
    this.length--;
    return item;
  }
}
