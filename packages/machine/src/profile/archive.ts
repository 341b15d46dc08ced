/** How much room the copies may take. Beyond that, each new one takes another's place in turn. */
const ARCHIVE_BYTES = 2 ** 22;

/**
 * Copies of the blocks that a node has lost. A slot is used again as soon as its block is back,
 * because touching a fresh page costs the host more than copying a block does.
 */
export class Archive {
  private readonly slotOf = new Map<number, number>();
  private readonly blockIn: number[] = [];
  private readonly vacant: number[] = [];
  private readonly views: Uint8Array[] = [];
  private store: Uint8Array | undefined;
  private overwritten = 0;

  constructor(private readonly blockBytes: number) {}

  keep(block: number, bytes: Uint8Array): void {
    const slot = this.slotOf.get(block) ?? this.vacant.pop() ?? this.claim();
    this.slotOf.set(block, slot);
    this.blockIn[slot] = block;
    this.views[slot]!.set(bytes);
  }

  /** Gives up a copy, which is good until the next `keep`. */
  take(block: number): Uint8Array | undefined {
    const slot = this.slotOf.get(block);
    if (slot === undefined) return undefined;
    this.slotOf.delete(block);
    this.vacant.push(slot);
    return this.views[slot];
  }

  private claim(): number {
    const { views, blockBytes } = this;
    const at = views.length * blockBytes;
    this.store ??= new Uint8Array(ARCHIVE_BYTES);
    if (at < ARCHIVE_BYTES) return views.push(this.store.subarray(at, at + blockBytes)) - 1;
    const slot = this.overwritten++ % views.length;
    this.slotOf.delete(this.blockIn[slot]!);
    return slot;
  }
}
