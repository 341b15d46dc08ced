/** The rows from `top` and the columns from `left`, up to but not including `bottom` and `right`. */
export interface Area {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export const pointsIn = ({ top, bottom, left, right }: Area) => (bottom - top) * (right - left);

export function withBorder({ top, bottom, left, right }: Area): Area {
  return { top: top - 1, bottom: bottom + 1, left: left - 1, right: right + 1 };
}

/** A node's private values for part of a grid, addressed by the whole grid's rows and columns. */
export class Patch {
  readonly values: Float64Array;

  constructor(readonly area: Area) {
    this.values = new Float64Array(pointsIn(area));
  }

  static of(area: Area, valueAt: (row: number, column: number) => number): Patch {
    const patch = new Patch(area);
    for (let row = area.top, at = 0; row < area.bottom; row++) {
      for (let column = area.left; column < area.right; column++)
        patch.values[at++] = valueAt(row, column);
    }
    return patch;
  }

  indexOf(row: number, column: number): number {
    const { top, left, right } = this.area;
    return (row - top) * (right - left) + column - left;
  }

  at(row: number, column: number): number {
    return this.values[this.indexOf(row, column)]!;
  }

  sumAround(row: number, column: number): number {
    const { values, area } = this;
    const at = this.indexOf(row, column);
    const width = area.right - area.left;
    return values[at - width]! + values[at + width]! + values[at - 1]! + values[at + 1]!;
  }

  /** The five-point Laplacian, times the square of the spacing. */
  curvature(row: number, column: number): number {
    return this.sumAround(row, column) - 4 * this.at(row, column);
  }
}
