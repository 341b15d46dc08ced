/**
 * A C program's 4 GiB, all of it in the attraction memories:
 *
 *   nothing | static variables | the break | an inbox for each node | bells | heap and stacks
 */
import type { ThreadSetup } from '../setup.ts';
import { packSpan } from '../span.ts';
import type { Core } from '../thread/core.ts';
import { ADDRESS_SPACE_BYTES, ERRNO_BYTES, FIRST_ADDRESS, type Image } from './abi.ts';
import { Fault, hex } from './fault.ts';

export const BELLS = 64;
/** So that a small negative pointer is wild, and no access wraps round. */
const UNUSED_TOP_BYTES = 2 ** 24;

/** The break, the inboxes and the bells. */
export function kernelBlocks(endAddress: number, blockBytes: number, nodes: number) {
  const first = Math.ceil(endAddress / blockBytes);
  return { first, end: first + 1 + nodes + BELLS };
}

export class AddressSpace {
  readonly blockBytes: number;
  readonly firstInbox: number;
  readonly firstBell: number;
  /** Where the running thread keeps its `errno`. */
  ownErrno = 0;
  private readonly shift: number;
  private readonly breakBlock: number;
  private readonly heapBlock: number;
  /** The break only grows, so all below this is known to exist. */
  private knownBlocks: number;
  private readonly words: Int32Array;

  constructor(
    private readonly core: Core,
    setup: ThreadSetup,
    private readonly image: Image,
  ) {
    this.blockBytes = setup.plan.blockBytes;
    this.shift = Math.log2(this.blockBytes);
    const { first, end } = kernelBlocks(image.endAddress, this.blockBytes, setup.nodes);
    this.breakBlock = first;
    this.firstInbox = this.breakBlock + 1;
    this.firstBell = this.firstInbox + setup.nodes;
    this.knownBlocks = this.heapBlock = end;
    this.words = new Int32Array(core.memory.buffer);
    core.endOfExtent = (block) => this.endOfExtent(block);
  }

  /** Takes whole blocks that nobody has touched. Returns their address, or 0 if there are too few. */
  grow(bytes: number): number {
    const at = this.frameOf(this.breakBlock, true, 1) >> 2;
    const first = this.heapBlock + this.words[at]!;
    const end = first + Math.ceil(bytes / this.blockBytes);
    if (end * this.blockBytes > ADDRESS_SPACE_BYTES - UNUSED_TOP_BYTES) return 0;
    this.words[at] = end - this.heapBlock;
    this.knownBlocks = end;
    return first * this.blockBytes;
  }

  /** Where a byte is in the node's memory, until the next safepoint or access. */
  locate(address: number, bytes: number, writing: boolean, accesses: number): number {
    const intoErrno = (address - this.image.errnoAddress) >>> 0;
    if (intoErrno < ERRNO_BYTES) {
      if (intoErrno >= 4) throw wild(address, writing);
      return this.locate(this.ownErrno + intoErrno, bytes, writing, accesses);
    }
    const block = address >>> this.shift;
    if (block >= this.knownBlocks)
      this.knownBlocks = this.heapBlock + this.words[this.frameOf(this.breakBlock, false, 0) >> 2]!;
    const isKernels = block >= this.breakBlock && block < this.heapBlock;
    if (address >>> 0 < FIRST_ADDRESS || block >= this.knownBlocks || isKernels)
      throw wild(address, writing);
    const offset = address & (this.blockBytes - 1);
    return this.frameOf(block, writing, accesses, packSpan(offset, bytes)) + offset;
  }

  /** How many bytes there are from an address to the end of its block. */
  roomAt(address: number): number {
    return this.blockBytes - (address & (this.blockBytes - 1));
  }

  frameOf(block: number, writing: boolean, accesses: number, span?: number): number {
    return writing ? this.core.write(block, accesses, span) : this.core.read(block, accesses, span);
  }

  /** Asks for the blocks of a range together, if the first is missing. */
  fetchAhead(address: number, bytes: number, writing: boolean): void {
    const { memory } = this.core;
    const first = address >>> this.shift;
    const last = ((address >>> 0) + bytes - 1) >>> this.shift;
    if ((writing ? memory.writeTable : memory.readTable)[first] === 0)
      this.core.fetchAhead(first, last - first + 1, writing);
  }

  private endOfExtent(block: number): number {
    const blockAt = (address: number) => address >>> this.shift;
    const { errnoAddress } = this.image;
    const extents = [
      [blockAt(FIRST_ADDRESS), blockAt(errnoAddress)],
      [blockAt(errnoAddress + ERRNO_BYTES), this.breakBlock],
      [this.heapBlock, this.knownBlocks],
    ] as const;
    return extents.find(([first, end]) => block >= first && block < end)?.[1] ?? block;
  }
}

function wild(address: number, writing: boolean): Fault {
  const kind = address >>> 0 < FIRST_ADDRESS ? 'null' : 'wild';
  return new Fault(`a ${writing ? 'write' : 'read'} through a ${kind} pointer, at ${hex(address)}`);
}
