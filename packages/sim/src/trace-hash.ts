const bits = new DataView(new ArrayBuffer(8));

/** A running 64-bit digest of a simulation's events. It tells runs apart; it is not secure. */
export class TraceHash {
  private high = 0x6a09e667;
  private low = 0x3c6ef372;

  fold(timeNs: number, what: number): void {
    bits.setFloat64(0, timeNs);
    this.mix(bits.getInt32(0));
    this.mix(bits.getInt32(4));
    this.mix(what);
  }

  toString(): string {
    return [this.high, this.low].map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
  }

  private mix(word: number): void {
    const low = Math.imul(this.low ^ word, 0x9e3779b1);
    const high = Math.imul(this.high + low, 0x85ebca6b);
    this.low = low ^ (high >>> 15);
    this.high = high ^ (low >>> 13);
  }
}
