import type { Host } from '../protocol.ts';
import { decode, encode, type Contents } from './cells.ts';

interface DefinedLine {
  cell: number;
  frame: number;
  writer: number;
  /** The frame's last use, when the clock's hand last passed. */
  seenUse: number;
}

/**
 * An MMU's lines: fully associative, and one cell each. A line that waits for its value takes a slot
 * but no frame, and is never dropped. When such lines outnumber the slots, the rest have spilled.
 */
export class Cache {
  /** How many reads wait on each line. */
  readonly queued = new Map<number, number>();
  private readonly defined = new Map<number, DefinedLine>();
  /** The defined lines again, for replacement by the clock algorithm in constant time. */
  private readonly dial: DefinedLine[] = [];
  private hand = 0;
  private readonly slots: number;

  constructor(private readonly host: Host) {
    this.slots = host.geometry.sets * host.geometry.ways;
  }

  /** Whether every slot has a line that waits. */
  get isClogged(): boolean {
    return this.queued.size >= this.slots;
  }

  has(cell: number): boolean {
    return this.defined.has(cell);
  }

  cells(): number[] {
    return [...this.defined.keys()];
  }

  contentsOf(cell: number): Contents {
    const { frame, writer } = this.defined.get(cell)!;
    return decode(this.host.frames.bytes(frame), writer);
  }

  /** Drops defined lines, silently, until this cell has a slot or none of them is left. */
  makeRoomFor(cell: number): void {
    const others = this.queued.size - Number(this.queued.has(cell));
    while (this.dial.length > 0 && this.dial.length + others >= this.slots)
      this.dropAt(this.victim());
  }

  define(cell: number, contents: Contents): void {
    const { frames } = this.host;
    const frame = frames.allocate(cell);
    frames.bytes(frame).set(encode(contents));
    frames.protect(cell, frame, 'read');
    // A line that was sent for ahead of its use survives one pass of the hand.
    const line = { cell, frame, writer: contents.writer, seenUse: -1 };
    this.defined.set(cell, line);
    this.dial.push(line);
  }

  drop(cell: number): void {
    this.dropAt(this.dial.indexOf(this.defined.get(cell)!));
  }

  private victim(): number {
    for (;;) {
      this.hand = (this.hand + 1) % this.dial.length;
      const line = this.dial[this.hand]!;
      const lastUse = this.host.frames.lastUse(line.frame);
      if (lastUse === line.seenUse) return this.hand;
      line.seenUse = lastUse;
    }
  }

  private dropAt(position: number): void {
    const { dial, host } = this;
    const { cell, frame } = dial[position]!;
    dial[position] = dial.at(-1)!;
    dial.pop();
    this.defined.delete(cell);
    host.frames.protect(cell, frame, 'none');
    host.frames.free(frame);
    host.counters.evictions++;
  }
}
