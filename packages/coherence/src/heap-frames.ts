import type { Frames, Permission } from './attraction-memory.ts';

/** Frames in ordinary memory, for a processor that has no thread of its own. */
export class HeapFrames implements Frames {
  private readonly storage: Uint8Array[] = [];
  private readonly lastUses: number[] = [];
  private readonly useCounts: number[] = [];
  private readonly unused: number[] = [];
  private readonly mappings = new Map<number, { frame: number; permission: Permission }>();
  private accesses = 0;

  constructor(private readonly blockBytes: number) {}

  allocate(): number {
    const frame = this.unused.pop() ?? this.storage.push(new Uint8Array(this.blockBytes)) - 1;
    this.lastUses[frame] = this.useCounts[frame] = 0;
    return frame;
  }

  free(frame: number): void {
    this.unused.push(frame);
  }

  bytes(frame: number): Uint8Array {
    return this.storage[frame]!;
  }

  protect(block: number, frame: number, permission: Permission): void {
    if (permission === 'none') this.mappings.delete(block);
    else this.mappings.set(block, { frame, permission });
  }

  lastUse(frame: number): number {
    return this.lastUses[frame]!;
  }

  uses(frame: number): number {
    return this.useCounts[frame]!;
  }

  permission(block: number): Permission {
    return this.mappings.get(block)?.permission ?? 'none';
  }

  /** The bytes of a block that the processor has permission for. */
  use(block: number): Uint8Array {
    const mapping = this.mappings.get(block);
    if (!mapping) throw new RangeError(`block ${block} is not mapped`);
    this.lastUses[mapping.frame] = ++this.accesses;
    this.useCounts[mapping.frame]!++;
    return this.bytes(mapping.frame);
  }
}
