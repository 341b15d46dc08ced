/** The building blocks of WebAssembly's binary format. */

export class Reader {
  at = 0;

  constructor(readonly source: Uint8Array) {}

  get done(): boolean {
    return this.at >= this.source.length;
  }

  byte(): number {
    if (this.done) throw new RangeError('the module ends too soon');
    return this.source[this.at++]!;
  }

  /** LEB128. A 64-bit number is read past correctly, but loses its low bits. */
  unsigned(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  signed(): number {
    const start = this.at;
    const value = this.unsigned();
    return this.source[this.at - 1]! & 0x40 ? value - 128 ** (this.at - start) : value;
  }

  bytes(length = this.unsigned()): Uint8Array {
    if (this.at + length > this.source.length) throw new RangeError('the module ends too soon');
    return this.source.subarray(this.at, (this.at += length));
  }

  name(): string {
    return new TextDecoder().decode(this.bytes());
  }

  list<Item>(read: () => Item): Item[] {
    const items = [];
    for (let left = this.unsigned(); left > 0; left--) items.push(read());
    return items;
  }
}

export function unsigned(value: number): number[] {
  const bytes = [];
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value];
}

export function signed(value: number): number[] {
  const bytes = [];
  for (; value < -0x40 || value >= 0x40; value = Math.floor(value / 0x80))
    bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value & 0x7f];
}

export type Bytes = Uint8Array | readonly number[];

export const joined = (...parts: readonly Bytes[]): Uint8Array =>
  Buffer.concat(parts.map((part) => (part instanceof Uint8Array ? part : Uint8Array.from(part))));

export const sized = (bytes: Bytes): Uint8Array => joined(unsigned(bytes.length), bytes);
export const name = (text: string): Uint8Array => sized(Buffer.from(text));
export const list = (items: readonly Bytes[]): Uint8Array =>
  joined(unsigned(items.length), ...items);
export const section = (id: number, ...parts: Bytes[]): Uint8Array =>
  joined([id], sized(joined(...parts)));
