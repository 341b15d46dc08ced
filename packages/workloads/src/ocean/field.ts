/** A grid in shared memory. Each node's subgrid lies in one piece, and only that node writes it. */
import type { Heap, SharedArray } from 'floe-dsm';
import { shareOf, squarestFactor } from '../share.ts';
import { Patch, pointsIn, type Area } from './patch.ts';

export interface Subgrid {
  owner: number;
  area: Area;
  cells: SharedArray<Float64Array>;
}

export type Field = Subgrid[];

/** Nodes are left out if need be, to keep subgrids `leastSide` wide. Node 0 always has one. */
export function allocateField(heap: Heap, side: number, nodes: number, leastSide: number): Field {
  const nodeRows = squarestFactor(nodes);
  const nodeColumns = nodes / nodeRows;
  const most = Math.max(1, Math.floor(side / leastSide));
  const down = Math.min(nodeRows, most);
  const across = Math.min(nodeColumns, most);
  return Array.from({ length: down * across }, (_, index) => {
    const row = Math.floor(index / across);
    const column = index % across;
    const rows = shareOf(side, row, down);
    const columns = shareOf(side, column, across);
    const area = {
      top: rows.first + 1,
      bottom: rows.end + 1,
      left: columns.first + 1,
      right: columns.end + 1,
    };
    // A coarse subgrid goes to one of the nodes that hold the same water on the finest grid.
    const owner =
      shareOf(nodeRows, row, down).first * nodeColumns + shareOf(nodeColumns, column, across).first;
    return { owner, area, cells: heap.f64(pointsIn(area)) };
  });
}

export const subgridOf = (field: Field, node: number) => field.find(({ owner }) => owner === node);

/** Reads an area from whichever subgrids hold it. The shore is not stored, and reads as zero. */
export function gather(field: Field, wanted: Area): Patch {
  const patch = new Patch(wanted);
  for (const { area, cells } of field) {
    const left = Math.max(area.left, wanted.left);
    const width = Math.min(area.right, wanted.right) - left;
    if (width <= 0) continue;
    const bottom = Math.min(area.bottom, wanted.bottom);
    for (let row = Math.max(area.top, wanted.top); row < bottom; row++) {
      const at = patch.indexOf(row, left);
      cells.read(
        (row - area.top) * (area.right - area.left) + left - area.left,
        patch.values.subarray(at, at + width),
      );
    }
  }
  return patch;
}

export function fill({ area, cells }: Subgrid, valueAt: (row: number, column: number) => number) {
  cells.write(0, Patch.of(area, valueAt).values);
}
