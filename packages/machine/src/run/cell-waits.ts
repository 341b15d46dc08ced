/** Names write-once cells, and says whose fault it is that a read of one waits. */
import { CELL_BYTES } from '@floe/coherence';
import { nodeName } from '@floe/fabric';
import type { Region } from '@floe/processor';
import { formatCount } from '../input/quantities.ts';
import type { Failure } from './control.ts';
import type { Activity, NodeStatus } from './node-status.ts';

export const UNWRITTEN =
  "A read waits for its cell's one write, and no node can now make that. No cell starts as zero.";

/** On coherent memory a cell is so many on from its array's first block. Otherwise it is a block. */
function nameOf(regions: readonly Region[], block: number, index = 0): string {
  const region = regions.find(
    ({ firstBlock, blocks }) => block >= firstBlock && block < firstBlock + blocks,
  );
  if (!region) return 'a cell of a lock or barrier';
  if (region.elementBytes === 0) return `lock "${region.name}"`;
  return `cell ${region.name}[${block - region.firstBlock + index}]`;
}

export function describeCells(
  { block, index, count, quorum }: Activity & { kind: 'at-cells' },
  regions: readonly Region[],
): string {
  const others = ` ${quorum === 'any' ? 'or' : 'and'} ${formatCount(count - 1, 'other')}`;
  return nameOf(regions, block, index) + (count > 1 ? others : '');
}

/** Only a cell's home can say whether it will answer, so all are asked. */
export const cellsToPeekAt = (statuses: readonly (NodeStatus | undefined)[]): number[] =>
  [...new Set(statuses.flatMap((status) => status?.cells?.wanted ?? []))].map(
    (cell) => cell * CELL_BYTES,
  );

/** On a machine at rest, the reads that no write could ever wake. */
export function lostWakeUps(statuses: readonly NodeStatus[], regions: readonly Region[]): string[] {
  const awaited = new Set(
    statuses.flatMap(({ cells }) => cells?.awaited.map(({ cell, reader }) => `${cell} ${reader}`)),
  );
  return statuses.flatMap(({ cells }, id) =>
    (cells?.wanted ?? [])
      .filter((cell) => !awaited.has(`${cell} ${id}`))
      .map(
        (cell) => `The home of ${nameOf(regions, cell)} does not know that ${nodeName(id)} waits.`,
      ),
  );
}

/** Firmware knows a cell only by its number. */
export const withCellNamed = (failure: Failure, regions: readonly Region[]): Failure => ({
  ...failure,
  message: failure.message.replace(/^cell (\d+)(?= was written twice)/, (_, cell) =>
    nameOf(regions, Number(cell)),
  ),
});
