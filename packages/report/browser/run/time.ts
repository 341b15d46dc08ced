import * as Plot from '@observablehq/plot';
import type { Profile } from '@floe/machine';
import { chart, coloursFor, legend, nodeAxis } from '../chart.ts';
import { paragraph, section, type Child } from '../dom.ts';
import { duration, percent, sum } from '../format.ts';

const HEADINGS = {
  computing: 'computing',
  misses: 'misses',
  locks: 'locks',
  barriers: 'barriers',
  waiting: 'other waits',
} as const;

export function timeSection({ nodes }: Profile): Child {
  const bars = nodes.flatMap(({ name, spentNs }) =>
    Object.entries(HEADINGS).map(([key, on]) => ({
      name,
      on,
      ns: spentNs[key as keyof typeof HEADINGS],
    })),
  );
  const totalNs = sum(bars.map(({ ns }) => ns));
  if (totalNs === 0) return undefined;
  const headings = Object.values(HEADINGS);
  const shares = headings
    .map((heading) => ({
      heading,
      ns: sum(bars.filter(({ on }) => on === heading).map(({ ns }) => ns)),
    }))
    .filter(({ ns }) => ns > 0)
    .sort((a, b) => b.ns - a.ns);
  const names = nodes.map(({ name }) => name);
  return section(
    'Where the time went',
    paragraph(
      `Over all nodes: ${shares.map(({ heading, ns }) => `${heading} ${percent(ns / totalNs)}`).join(', ')}.`,
    ),
    chart(
      'Modelled time of each node',
      (width) => ({
        height: 240,
        marginLeft: 60,
        x: nodeAxis(names, width),
        y: { label: null, grid: true, ticks: 5, tickFormat: duration },
        color: coloursFor(headings),
        marks: [
          Plot.barY(bars, {
            x: 'name',
            y: 'ns',
            fill: 'on',
            title: ({ name, on, ns }: (typeof bars)[number]) => `${name}, ${on}: ${duration(ns)}`,
          }),
        ],
      }),
      legend(headings),
    ),
  );
}
