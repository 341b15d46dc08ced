import { packSpan } from '../span.ts';
import type { Core } from './core.ts';

export type TypedArray = Float64Array | Float32Array | Int32Array | Uint8Array;

/** A run of elements in shared memory, and the private array to copy them to or from. */
export interface Transfer {
  /** The whole shared buffer, as elements of the array's type. */
  view: TypedArray;
  firstBlock: number;
  start: number;
  local: TypedArray;
  writing: boolean;
}

/** Copies block by block, in address order, and asks for missing blocks a window at a time. */
export function transfer(core: Core, windowBlocks: number, request: Transfer): void {
  const { view, firstBlock, start, local, writing } = request;
  const table = writing ? core.memory.writeTable : core.memory.readTable;
  const perBlock = core.memory.plan.blockBytes / view.BYTES_PER_ELEMENT;
  const endBlock = firstBlock + Math.ceil((start + local.length) / perBlock);
  let windowEnd = 0;

  for (let done = 0; done < local.length;) {
    const block = firstBlock + Math.floor((start + done) / perBlock);
    if (table[block] === 0 && block >= windowEnd) {
      windowEnd = Math.min(block + windowBlocks, endBlock);
      core.fetchAhead(block, windowEnd - block, writing);
    }
    const offset = (start + done) % perBlock;
    const count = Math.min(perBlock - offset, local.length - done);
    const span = packSpan(offset * view.BYTES_PER_ELEMENT, count * view.BYTES_PER_ELEMENT);
    const address = writing ? core.write(block, count, span) : core.read(block, count, span);
    const at = address / view.BYTES_PER_ELEMENT + offset;
    if (writing) view.set(local.subarray(done, done + count), at);
    else local.set(view.subarray(at, at + count), done);
    done += count;
    // Not while blocks that were fetched ahead are still unused, or they could be lost for nothing.
    if (block + 1 >= windowEnd && --core.left < core.floor[0]!) core.poll();
  }
}
