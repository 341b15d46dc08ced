/** The program's own names for stretches of shared memory. */
import * as z from 'zod/mini';
import { kernelBlocks, type Layout } from '@floe/processor';

const MOST_NAMES = 1024;

export const extentSchema = z.object({
  name: z.string(),
  address: z.int(),
  bytes: z.int(),
  /** 0 for a lock or barrier. In C, whose types are unknown, it is 1. */
  elementBytes: z.int(),
});

export type Extent = z.infer<typeof extentSchema>;

/** In a layout of very many parts, neighbours such as `locks[0]` and `locks[1]` become `locks[]`. */
export function extentsOf(layout: Layout, blockBytes: number): Extent[] {
  const { regions, barrierBlock, doorbellBlock, blocks } = layout;
  const extents: Extent[] = [];
  const add = (name: string, firstBlock: number, count: number, elementBytes: number) => {
    const last = extents.at(-1);
    if (last?.name === name) last.bytes += count * blockBytes;
    else if (count > 0)
      extents.push({
        name,
        address: firstBlock * blockBytes,
        bytes: count * blockBytes,
        elementBytes,
      });
  };
  for (const { name, firstBlock, blocks, elementBytes } of regions) {
    const general = regions.length > MOST_NAMES ? name.replace(/\[\d+\]/g, '[]') : name;
    if (extents.length < 16 * MOST_NAMES) add(general, firstBlock, blocks, elementBytes);
    else add('(the rest of the layout)', firstBlock, blocks, 1);
  }
  add('(the barrier)', barrierBlock, doorbellBlock - barrierBlock, 0);
  add("(the locks' doorbells)", doorbellBlock, blocks - doorbellBlock, 0);
  return extents;
}

/** A C program's static variables, and the blocks through which its threads wake each other. */
export function compiledExtents(
  symbols: readonly Omit<Extent, 'elementBytes'>[],
  endAddress: number,
  { nodes, blockSize }: { nodes: number; blockSize: number },
): Extent[] {
  const { first, end } = kernelBlocks(endAddress, blockSize, nodes);
  const [address, bytes] = [first * blockSize, (end - first) * blockSize];
  return [
    ...symbols
      .filter((symbol) => symbol.bytes > 0 && symbol.address < endAddress)
      .map((symbol) => ({ ...symbol, elementBytes: 1 })),
    { name: '(waking threads)', address, bytes, elementBytes: 0 },
  ].sort((a, b) => a.address - b.address);
}

/** Which of some extents, in the order of their addresses, holds an address, or -1 if none does. */
export function indexAt(extents: readonly Extent[], address: number): number {
  let [low, high] = [0, extents.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (extents[middle]!.address <= address) low = middle + 1;
    else high = middle;
  }
  const last = extents[low - 1];
  return last && address < last.address + last.bytes ? low - 1 : -1;
}
