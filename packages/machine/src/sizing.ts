import { CELL_BYTES, MOST_CELLS, storageOf, type Geometry } from '@floe/coherence';
import {
  ADDRESS_SPACE_BYTES,
  bytesNeededFor,
  MAX_NODE_MEMORY_BYTES,
  type MemoryPlan,
} from '@floe/processor';
import { memoryKindOf, protocolOf, type Config } from './config.ts';
import { InputError } from './input/input-error.ts';
import { formatBytes, formatCount } from './input/quantities.ts';

const MOST_SPARE_BYTES = 2 ** 29;

export interface Sizing {
  geometry: Geometry;
  /** The same, unless part of a node's memory is home memory. */
  memory: Geometry;
  plan: MemoryPlan;
  /** What a program of tasks reserves for its frames, beside `geometry`. */
  taskColumns: Geometry;
}

/** A C program has no layout: it may touch any part of its address space, and is stopped if that overflows. */
export type Footprint =
  { kind: 'script'; blocks: number; threads?: unknown } | { kind: 'compiled' };

/** Shapes the attraction memories for a program, or says why they cannot hold its data. */
export function sizeMemory(config: Config, program: Footprint): Sizing {
  if (memoryKindOf(config) === 'write-once') return sizeCaches(config, program);
  const { nodes, blockSize, pressure } = config;
  if (program.kind === 'compiled' && pressure !== null) {
    throw new InputError(
      '--pressure needs a layout, which a C program has not; give --am-size, and the result shows the pressure reached',
    );
  }
  const blocks = program.kind === 'script' ? program.blocks : ADDRESS_SPACE_BYTES / blockSize;
  const protocol = protocolOf(config);
  const objection = protocol.objectionTo?.({ nodes, blockBytes: blockSize });
  if (objection !== undefined) throw new InputError(objection);
  const reserved = program.kind === 'script' && program.threads ? waysForTasks(config) : 0;
  const dataWays = config.ways - reserved;
  const asked =
    pressure === null
      ? bySize(config, reserved)
      : byPressure({ ...config, ways: dataWays }, pressure, blocks);
  const footprint = { blocks, blockBytes: blockSize };
  const division = protocol.divideMemory?.(asked, footprint);
  const { geometry, frames, ...storage } = storageOf(protocol, division?.cache ?? asked, footprint);
  const memory = division?.memory ?? geometry;
  const capacity = division ? nodes * memory.sets * memory.ways : storage.capacity;
  const data =
    program.kind === 'script'
      ? `the program's shared data, ${formatBytes(blocks * blockSize)},`
      : 'a C program on this machine';
  if (capacity === 0) {
    throw new InputError(
      'one node with one way has no spare frame; raise --ways, --am-size or --nodes',
    );
  }
  if (program.kind === 'script' && blocks > capacity) {
    const sets = Math.ceil(blocks / (nodes * dataWays - 1));
    const enoughKiB = Math.ceil((sets * config.ways * blockSize) / 1024);
    throw new InputError(
      `${data} does not fit in ${formatCount(nodes, 'attraction memory', 'attraction memories')} ` +
        `of ${formatBytes(memory.sets * memory.ways * blockSize)}; ` +
        `use more --nodes, or an --am-size of at least ${enoughKiB}KiB`,
    );
  }
  // A node can never hold more blocks than there are.
  const plan = {
    blockBytes: blockSize,
    blocks,
    frames: Math.min(frames, blocks),
  };
  // A C program seldom touches all that a protocol would make room for, and is stopped if it does.
  if (program.kind === 'compiled' && protocol.storage)
    plan.frames = Math.min(
      plan.frames,
      Math.max(asked.sets * asked.ways, MOST_SPARE_BYTES / blockSize),
    );
  if (bytesNeededFor(plan) > MAX_NODE_MEMORY_BYTES) {
    throw new InputError(
      `${data} needs more than the limit of ${formatBytes(MAX_NODE_MEMORY_BYTES)} for a node's ` +
        'frames and tables; use more --nodes with a smaller --am-size, or a larger --block-size',
    );
  }
  return { geometry, memory, plan, taskColumns: { ...asked, ways: reserved } };
}

function waysForTasks({ ways, columns = 0 }: Config): number {
  if (ways < 2)
    throw new InputError('--ways: a program of tasks needs at least 2, to keep one for its frames');
  const reserved = Math.max(1, Math.floor(ways / 4));
  if (columns <= ways - reserved) return reserved;
  throw new InputError(
    `--columns cannot be more than ${ways - reserved}: a program of tasks keeps ${reserved} of the ${ways} ways for its frames`,
  );
}

/** A cell stays at its home, so a cache of any size will do. It is fully associative. */
function sizeCaches({ nodes, amSize, pressure }: Config, program: Footprint): Sizing {
  if (program.kind === 'compiled') {
    throw new InputError(
      'a C program needs mutable memory, which --protocol write-once has not; use a coherent protocol, such as coma-f',
    );
  }
  const { blocks } = program;
  if (blocks > MOST_CELLS) {
    throw new InputError(
      `the program's layout has ${formatCount(blocks, 'element')}, and write-once memory has a limit of ${formatCount(MOST_CELLS, 'cell')}`,
    );
  }
  const lines =
    pressure === null
      ? Math.floor((amSize ?? 0) / CELL_BYTES)
      : Math.ceil(blocks / (pressure * nodes));
  if (lines === 0)
    throw new InputError(`--am-size must hold at least one cell of ${CELL_BYTES} bytes`);
  const geometry = { nodes, sets: 1, ways: lines };
  const plan = { blockBytes: CELL_BYTES, blocks, frames: Math.min(lines, blocks) };
  return { geometry, memory: geometry, plan, taskColumns: { ...geometry, ways: 0 } };
}

/** A memory with fewer frames than ways is fully associative. */
function bySize({ nodes, ways, amSize, blockSize }: Config, reserved: number): Geometry {
  const frames = Math.floor((amSize ?? 0) / blockSize);
  if (frames === 0)
    throw new InputError(`--am-size must hold at least one block of ${blockSize} bytes`);
  if (frames <= reserved)
    throw new InputError(
      `--am-size must hold more than the ${formatCount(reserved, 'block')} that tasks reserve`,
    );
  return {
    nodes,
    ways: Math.min(ways, frames) - reserved,
    sets: Math.max(1, Math.floor(frames / ways)),
  };
}

/** Rounds up to whole sets that each keep a spare frame, so the pressure reached can be lower. */
function byPressure({ nodes, ways: mostWays }: Config, pressure: number, blocks: number): Geometry {
  const frames = Math.ceil(blocks / (pressure * nodes));
  const ways = Math.min(mostWays, frames);
  const fewestSets = Math.ceil(blocks / Math.max(1, nodes * ways - 1));
  return { nodes, ways, sets: Math.max(Math.ceil(frames / ways), fewestSets) };
}
