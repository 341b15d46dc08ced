import type { NodeMemory } from './node-memory.ts';

/** Smaller blocks, scattered over the host's pages, could waste many times their size. */
const LEAST_IN_PLACE_BYTES = 1024;

/** The controller's view of the frames and tables in a node's shared buffer. */
export class SharedFrames {
  /** How many are in use, and the most that have been. */
  held = 0;
  peak = 0;
  private readonly unused: number[] = [];
  private everUsed = 0;
  private readonly inPlace: boolean;

  constructor(private readonly memory: NodeMemory) {
    const { frames, blocks, blockBytes } = memory.plan;
    this.inPlace = frames === blocks && blockBytes >= LEAST_IN_PLACE_BYTES;
  }

  /**
   * If there is a frame for every block, they keep the layout's order, which suits the host's caches.
   * Otherwise they are handed out from the bottom, so the host commits only as many as are in use.
   */
  allocate(block: number): number {
    const frame = this.inPlace ? block : (this.unused.pop() ?? this.everUsed++);
    if (frame >= this.memory.plan.frames)
      throw new RangeError(`a node cannot allocate more than ${this.memory.plan.frames} frames`);
    this.memory.lastUse[frame] = this.memory.uses[frame] = 0;
    this.peak = Math.max(this.peak, ++this.held);
    return frame;
  }

  free(frame: number): void {
    this.held--;
    if (!this.inPlace) this.unused.push(frame);
  }

  bytes(frame: number): Uint8Array {
    const { memory } = this;
    return new Uint8Array(memory.buffer, memory.addressOf(frame), memory.plan.blockBytes);
  }

  protect(block: number, frame: number, permission: 'none' | 'read' | 'write'): void {
    // Negated, so that `Recency` sees the first use.
    const address = -this.memory.addressOf(frame);
    this.memory.readTable[block] = permission === 'none' ? 0 : address;
    this.memory.writeTable[block] = permission === 'write' ? address : 0;
  }

  lastUse(frame: number): number {
    return this.memory.lastUse[frame]!;
  }

  uses(frame: number): number {
    return this.memory.uses[frame]!;
  }

  /** The 32-bit word at a shared address, or nothing if the processor may not read it. */
  peek(address: number): number | undefined {
    const { readTable, plan, buffer } = this.memory;
    const frame = Math.abs(readTable[Math.floor(address / plan.blockBytes)] ?? 0);
    if (frame === 0) return undefined;
    return new Int32Array(buffer, frame + ((address % plan.blockBytes) & ~3), 1)[0];
  }

  firstWord(block: number): number | undefined {
    return this.peek(block * this.memory.plan.blockBytes);
  }
}
