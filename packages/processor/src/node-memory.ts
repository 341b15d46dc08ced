/**
 * The one buffer that a node's main thread shares with its program:
 *
 *   mailbox | registers | tally | last use of each frame | its count of uses | read table | write table | frames
 *
 * A table gives, for each block, the address of its frame, or 0 if the processor may not make that
 * kind of access; `thread/recency.ts` says why an address may be negated. The host commits a page only when it is first touched.
 */
import { TALLY_LENGTH } from './tally.ts';
import { Memory, type SharedMemory } from './webassembly.ts';

export interface MemoryPlan {
  blockBytes: number;
  /** The size of the shared address space. */
  blocks: number;
  frames: number;
}

/** Addresses are signed 32-bit integers on the hit path. */
export const MAX_NODE_MEMORY_BYTES = 2 ** 31;
export const MAILBOX_BYTES = 2048;
const REGISTER_BYTES = 64;
const PAGE_BYTES = 64 * 1024;

function addressesFor({ blockBytes, blocks, frames }: MemoryPlan) {
  const tally = MAILBOX_BYTES + REGISTER_BYTES;
  const lastUse = tally + 8 * TALLY_LENGTH;
  const uses = lastUse + 8 * frames;
  const readTable = uses + 8 * frames;
  const writeTable = readTable + 4 * blocks;
  const firstFrame = Math.ceil((writeTable + 4 * blocks) / PAGE_BYTES) * PAGE_BYTES;
  return {
    tally,
    lastUse,
    uses,
    readTable,
    writeTable,
    firstFrame,
    end: firstFrame + frames * blockBytes,
  };
}

/** Where the two tables are, for code that is compiled to use them. */
export const tablesFor = (plan: MemoryPlan): { readTable: number; writeTable: number } =>
  addressesFor(plan);

export const bytesNeededFor = (plan: MemoryPlan): number => addressesFor(plan).end;

export class NodeMemory {
  readonly buffer: SharedArrayBuffer;
  readonly tally: Float64Array;
  readonly lastUse: Float64Array;
  readonly uses: Float64Array;
  readonly readTable: Int32Array;
  readonly writeTable: Int32Array;
  readonly firstFrame: number;

  constructor(
    readonly plan: MemoryPlan,
    readonly memory: SharedMemory = allocate(plan),
  ) {
    const at = addressesFor(plan);
    const { buffer } = memory;
    this.buffer = buffer;
    this.tally = new Float64Array(buffer, at.tally, TALLY_LENGTH);
    this.lastUse = new Float64Array(buffer, at.lastUse, plan.frames);
    this.uses = new Float64Array(buffer, at.uses, plan.frames);
    this.readTable = new Int32Array(buffer, at.readTable, plan.blocks);
    this.writeTable = new Int32Array(buffer, at.writeTable, plan.blocks);
    this.firstFrame = at.firstFrame;
  }

  addressOf(frame: number): number {
    return this.firstFrame + frame * this.plan.blockBytes;
  }

  frameAt(address: number): number {
    return (address - this.firstFrame) / this.plan.blockBytes;
  }
}

/** A WebAssembly memory, because compiled programs can address nothing else. */
function allocate(plan: MemoryPlan): SharedMemory {
  const pages = Math.ceil(bytesNeededFor(plan) / PAGE_BYTES);
  return new Memory({ initial: pages, maximum: pages, shared: true });
}
