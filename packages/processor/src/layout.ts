import { inspect } from 'node:util';
import { isTasks, type AnyWorkload, type Params } from './program.ts';
import type { Heap, Lock } from './public.ts';

const MAX_ELEMENTS = 2 ** 31 - 1;
const MAX_LOCKS = 2 ** 20;
const ELEMENT_BYTES = { f64: 8, f32: 4, i32: 4, u8: 1 } as const;

/** A write-once cell, with what is kept beside its value, on either kind of memory. */
export const CELL_BYTES = 16;

export type MemoryKind = 'mutable' | 'write-once';
export type ElementType = keyof typeof ELEMENT_BYTES;

/** The blocks of one array or lock. */
export interface Region {
  /** Its path in the layout, such as `queues[2].lock`. */
  name: string;
  firstBlock: number;
  blocks: number;
  /** 0 for a lock. */
  elementBytes: number;
}

export interface Layout {
  regions: Region[];
  /** Where the blocks that the barrier and the locks' doorbells use begin, after the program's. */
  barrierBlock: number;
  doorbellBlock: number;
  blocks: number;
}

/** Makes the objects that a program holds. */
export interface Parts {
  array(type: ElementType, region: Region, length: number): object;
  cells(region: Region, length: number): object;
  lock(region: Region): Lock;
}

export interface LayoutRequest {
  params: Params;
  nodes: number;
  blockBytes: number;
  memory: MemoryKind;
}

export function layOut(
  workload: AnyWorkload,
  { params, nodes, blockBytes, memory }: LayoutRequest,
  parts: Parts,
): { shared: unknown; layout: Layout; regions: ReadonlyMap<unknown, Region> } {
  checkMemory(isTasks(workload) ? 'mutable' : workload.memory, memory);
  const mutable = memory === 'mutable';
  const regions = new Map<unknown, Region>();
  let blocks = 0;
  let hasLocks = false;
  let closed = false;

  const allocate = <Part>(
    kind: string,
    bytes: number,
    elementBytes: number,
    make: (region: Region) => Part,
  ): Part => {
    if (closed) throw new Error('shared memory can be allocated only in layout()');
    const size = Math.ceil(bytes / blockBytes);
    const region = {
      name: `${kind} ${regions.size}`,
      firstBlock: blocks,
      blocks: size,
      elementBytes,
    };
    blocks += size;
    const part = make(region);
    regions.set(part, region);
    return part;
  };
  const array = (type: ElementType) => (length: number) => {
    checkCount(`heap.${type}`, length, MAX_ELEMENTS);
    const elementBytes = mutable ? ELEMENT_BYTES[type] : CELL_BYTES;
    return allocate(`${type} array`, length * elementBytes, elementBytes, (region) =>
      parts.array(type, region, length),
    );
  };
  const cells = (length: number) => {
    checkCount('heap.cells', length, MAX_ELEMENTS);
    const bellBytes = mutable ? blockBytes : 0;
    return allocate('cells', length * CELL_BYTES + bellBytes, CELL_BYTES, (region) =>
      parts.cells(region, length),
    );
  };
  const lock = () => {
    hasLocks = true;
    return allocate('lock', blockBytes, 0, (region) => parts.lock(region));
  };
  const locks = (count: number) => {
    checkCount('heap.locks', count, MAX_LOCKS);
    return Array.from({ length: count }, lock);
  };

  const heap = {
    f64: array('f64'),
    f32: array('f32'),
    i32: array('i32'),
    u8: array('u8'),
    cells,
    lock,
    locks,
  };
  const shared = workload.layout(heap as Heap, params, nodes);
  closed = true;
  nameRegions(shared, '', regions, new Set());
  // Write-once memory finds cells for its locks and barriers as it goes.
  const doorbellBlock = mutable ? blocks + 2 : Math.max(1, blocks);
  const layout = {
    regions: [...regions.values()],
    barrierBlock: blocks,
    doorbellBlock,
    blocks: doorbellBlock + (mutable && hasLocks ? nodes : 0),
  };
  return { shared, layout, regions };
}

/** Equal for layouts that put everything in the same place. */
export function fingerprintOf({ regions, blocks }: Layout): number {
  return regions.reduce((hash, region) => (Math.imul(hash, 31) + region.blocks) | 0, blocks | 0);
}

function checkMemory(needed: unknown, offered: MemoryKind): void {
  if (needed === undefined || needed === offered) return;
  if (needed === 'mutable') {
    throw new Error(
      'it needs mutable memory, which --protocol write-once has not; use a coherent protocol, such as coma-f',
    );
  }
  if (needed === 'write-once') {
    throw new Error(
      'it needs write-once memory, in which a read waits for the write, and this protocol has mutable memory; use --protocol write-once',
    );
  }
  throw new Error(`"memory" must be 'mutable' or 'write-once', not ${inspect(needed)}`);
}

function checkCount(caller: string, count: number, limit: number): void {
  if (!Number.isInteger(count) || count < 0 || count > limit) {
    throw new RangeError(`${caller}() takes a whole number from 0 to ${limit}, not ${count}`);
  }
}

function nameRegions(
  value: unknown,
  path: string,
  regions: Map<unknown, Region>,
  seen: Set<unknown>,
) {
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value) || seen.has(value)) return;
  seen.add(value);
  const region = regions.get(value);
  if (region) {
    region.name = path || region.name;
    return;
  }
  for (const [key, child] of Object.entries(value)) {
    const step = Array.isArray(value) ? `[${key}]` : `${path && '.'}${key}`;
    nameRegions(child, path + step, regions, seen);
  }
}
