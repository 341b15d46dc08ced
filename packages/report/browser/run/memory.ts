import * as Plot from '@observablehq/plot';
import type { RunContent } from '../../src/content.ts';
import { ACCENT, chart, thinned } from '../chart.ts';
import { paragraph, section, sideBySide, type Child } from '../dom.ts';
import { bytes, count, counted, percent } from '../format.ts';

export function memorySection({ result, block }: RunContent): Child {
  const { memory, totals, nodes, profile } = result;
  if (!profile?.nodes.some(({ peakFrames }) => peakFrames > 0)) return undefined;
  const held = profile.nodes.map(({ name, peakFrames }) => ({
    name,
    value: peakFrames * block.bytes,
  }));
  const fullest = Math.max(...held.map(({ value }) => value));
  const perNode = (key: 'evictions' | 'relocations') =>
    nodes.flatMap(({ name, [key]: value }) => (value === undefined ? [] : [{ name, value }]));
  return section(
    block.name === 'cell' ? 'The caches of cells' : 'The attraction memories',
    paragraph(
      `${bytes(memory.sharedBytes)} of shared data, and ${bytes(memory.bytesPerNode)} on each node: `,
      `a pressure of ${percent(memory.pressure)}. The fullest node held ${bytes(fullest)}. `,
      totals.evictions === 0
        ? 'Nothing was evicted.'
        : `There were ${counted(totals.evictions, 'eviction')} and ${counted(totals.relocations, 'relocation')}.`,
    ),
    sideBySide(
      bars('The most that each node held', held, bytes, 2 ** Math.ceil(Math.log2(fullest / 4))),
      totals.evictions > 0 && bars('Evictions', perNode('evictions'), count),
      totals.relocations > 0 && bars('Relocations', perNode('relocations'), count),
    ),
  );
}

function bars(
  caption: string,
  rows: { name: string; value: number }[],
  format: typeof count,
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
    x: {
      domain: names,
      ticks: thinned(names, width),
      label: null,
      padding: names.length > 32 ? 0.1 : 0.3,
      round: false,
    },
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
