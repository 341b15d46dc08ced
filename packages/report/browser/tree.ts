import * as Plot from '@observablehq/plot';
import type { LinkPlan } from '@floe/machine';
import { ACCENT, WARNING } from './chart.ts';
import { counted } from './format.ts';
import { layOut } from './tree-layout.ts';

const ROW_HEIGHT = 70;
const LEAST_LABEL_WIDTH = 42;

export function treeOptions(
  links: readonly (LinkPlan & { packets: number })[],
  lost: readonly string[],
  width: number,
): Plot.PlotOptions {
  const places = layOut(links);
  const members = [...places.values()];
  type Member = (typeof members)[number];
  const most = Math.max(...links.map(({ packets }) => packets));
  const leaves = links.filter(({ leaf }) => leaf).length;
  const widest = Math.max(1.5, Math.min(10, width / leaves / 3));
  const lines = links.map(({ name, lower, upper, packets }) => {
    const [from, to] = [places.get(lower.name)!, places.get(upper.name)!];
    const title = `${name}: ${counted(packets, 'packet')}`;
    return {
      x1: from.x,
      y1: from.row,
      x2: to.x,
      y2: to.row,
      load: Math.sqrt(packets / most),
      title,
    };
  });
  const rows = Math.max(...members.map(({ row }) => row));
  const labelled = members.filter(({ peers }) => width / peers >= LEAST_LABEL_WIDTH);
  const label = {
    x: 'x',
    y: 'row',
    text: 'name',
    stroke: 'var(--paper)',
    fill: 'currentColor',
    strokeWidth: 4,
  };
  return {
    height: 60 + ROW_HEIGHT * rows,
    margin: 0,
    marginTop: 30,
    marginBottom: 30,
    x: { axis: null, domain: [0, 1] },
    y: { axis: null },
    opacity: { domain: [0, 1], range: [0.25, 0.9] },
    symbol: { type: 'identity' },
    marks: [
      Plot.link(lines, {
        ...{ x1: 'x1', y1: 'y1', x2: 'x2', y2: 'y2', title: 'title' },
        stroke: ACCENT,
        strokeOpacity: 'load',
        strokeWidth: ({ load }: (typeof lines)[number]) => 0.5 + widest * load,
      }),
      Plot.dot(members, {
        x: 'x',
        y: 'row',
        r: Math.max(1.5, Math.min(8, width / leaves / 3)),
        symbol: ({ row }: Member) => (row === 0 ? 'circle' : 'square'),
        fill: {
          value: ({ name }: Member) => (lost.includes(name) ? WARNING : 'currentColor'),
          scale: null,
        },
        title: 'name',
      }),
      Plot.text(
        labelled.filter(({ row }) => row === 0),
        { ...label, dy: 20 },
      ),
      Plot.text(
        labelled.filter(({ row }) => row > 0),
        { ...label, dy: -18 },
      ),
    ],
  };
}
