import type { Core } from '../thread/core.ts';
import { Register } from './abi.ts';
import type { AddressSpace } from './address-space.ts';
import { Fault, hex } from './fault.ts';

/** A bulk operation counts as one access for each of these. */
const WORD_BYTES = 8;

/** The accesses that a program's own checks cannot complete, and those made on its behalf. */
export class Accesses {
  private readonly bytes: Uint8Array;
  private readonly staging: Uint8Array;

  constructor(
    private readonly core: Core,
    private readonly space: AddressSpace,
    private readonly windowBlocks: number,
  ) {
    this.bytes = new Uint8Array(core.memory.buffer);
    this.staging = new Uint8Array(space.blockBytes * Math.max(1, windowBlocks));
  }

  /** An access that straddles two blocks is two accesses, as it is in hardware. */
  load(address: number, size: number): number {
    const { space, bytes } = this;
    const first = space.locate(address, size, false, 0);
    const room = space.roomAt(address);
    if (size <= room) return first;
    for (let at = 0; at < room; at++) bytes[Register.scratch + at] = bytes[first + at]!;
    const second = space.locate(address + room, size - room, false, 0) - room;
    for (let at = room; at < size; at++) bytes[Register.scratch + at] = bytes[second + at]!;
    return Register.scratch;
  }

  store(address: number, size: number): void {
    const { space, bytes } = this;
    const room = space.roomAt(address);
    let target = space.locate(address, size, true, 0);
    for (let at = 0; at < size; at++) {
      if (at === room) target = space.locate(address + room, size - room, true, 0) - room;
      bytes[target + at] = bytes[Register.scratch + at]!;
    }
  }

  own(address: number, size: number): number {
    if (address % size !== 0)
      throw new Fault(
        `an atomic operation on ${size} bytes at ${hex(address)}, which is misaligned`,
      );
    return this.space.locate(address, size, true, 0);
  }

  /** The two ranges may overlap. Their blocks may also compete for a frame, hence the staging. */
  copy(to: number, from: number, length: number): void {
    const backwards = (to - from) >>> 0 < length;
    for (let done = 0; done < length;) {
      const count = Math.min(length - done, this.staging.length);
      const offset = backwards ? length - done - count : done;
      const piece = this.staging.subarray(0, count);
      this.read(from + offset, piece);
      this.write(to + offset, piece);
      done += count;
    }
  }

  fill(to: number, value: number, length: number): void {
    this.eachBlock(to, length, true, (at, _, count) => this.bytes.fill(value, at, at + count));
  }

  read(address: number, into: Uint8Array): Uint8Array {
    this.eachBlock(address, into.length, false, (at, done, count) =>
      into.set(this.bytes.subarray(at, at + count), done),
    );
    return into;
  }

  write(address: number, from: Uint8Array): void {
    this.eachBlock(address, from.length, true, (at, done, count) =>
      this.bytes.set(from.subarray(done, done + count), at),
    );
  }

  view(address: number, length: number): DataView {
    return new DataView(this.read(address, new Uint8Array(length)).buffer);
  }

  word(address: number): number {
    return this.view(address, 4).getUint32(0, true);
  }

  setWords(address: number, ...words: number[]): void {
    this.write(address, new Uint8Array(Uint32Array.from(words).buffer));
  }

  text(address: number, length: number): string {
    return new TextDecoder().decode(this.read(address, new Uint8Array(length)));
  }

  private eachBlock(
    address: number,
    length: number,
    writing: boolean,
    visit: (at: number, done: number, count: number) => void,
  ): void {
    const { core, space } = this;
    for (let done = 0, windowEnd = 0; done < length;) {
      const room = space.roomAt(address + done);
      if (done >= windowEnd) {
        if (done > 0 && core.left < core.floor[0]!) core.poll();
        windowEnd = Math.min(length, done + room + (this.windowBlocks - 1) * space.blockBytes);
        space.fetchAhead(address + done, windowEnd - done, writing);
      }
      const count = Math.min(room, length - done);
      const words = Math.ceil(count / WORD_BYTES);
      visit(space.locate(address + done, count, writing, words), done, count);
      core.account(0, 0, 0, words >> 2);
      done += count;
    }
  }
}
