import * as Plot from '@observablehq/plot';
import { ACCENT, chart, nodeAxis } from '../chart.ts';
import type { Child } from '../dom.ts';

/** A bar for each node. Ticks come at every `step`, or else at whole numbers. */
export function nodeBars(
  caption: string,
  rows: { name: string; value: number }[],
  format: (value: number) => string,
  step?: number,
): Child {
  const names = rows.map(({ name }) => name);
  const most = Math.max(...rows.map(({ value }) => value));
  const ticks = step
    ? [0, 1, 2, 3, 4].map((at) => at * step).filter((tick) => tick <= most)
    : Math.min(4, most);
  return chart(caption, (width) => ({
    height: 180,
    marginLeft: 60,
    x: nodeAxis(names, width),
    y: { label: null, grid: true, ticks, tickFormat: format },
    marks: [
      Plot.barY(rows, {
        x: 'name',
        y: 'value',
        fill: ACCENT,
        title: ({ name, value }: (typeof rows)[number]) => `${name}: ${format(value)}`,
      }),
    ],
  }));
}
