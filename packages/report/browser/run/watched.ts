import * as Plot from '@observablehq/plot';
import type { Watched } from '@floe/machine';
import { ACCENT, chart } from '../chart.ts';
import { element, note, section, type Child } from '../dom.ts';
import { count } from '../format.ts';

const ROW_HEIGHT = 28;

export function watchedSection({ name, block, messages, cut }: Watched): Child {
  const title = `Messages about ${name}, in block ${block}`;
  if (messages.length === 0) return section(title, note('There were none in the measured region.'));
  const nodes = [...new Set(messages.flatMap(({ from, to }) => [from, to]))].sort(
    (a, b) => Number(a.slice(1)) - Number(b.slice(1)),
  );
  const rows = messages.map((message, row) => {
    const [x1, x2] = [nodes.indexOf(message.from), nodes.indexOf(message.to)];
    return { ...message, row, x1, x2, middle: (x1 + x2) / 2 };
  });
  type Row = (typeof rows)[number];
  const label = {
    y: 'row',
    x: 'middle',
    text: 'kind',
    dy: -9,
    stroke: 'var(--paper)',
    fill: 'currentColor',
  };
  const diagram = chart(
    'In the order of their sending, in µs of modelled time. A dot is a message that a node sent itself',
    () => ({
      height: 50 + ROW_HEIGHT * rows.length,
      marginLeft: 70,
      marginTop: 30,
      x: {
        axis: 'top',
        label: null,
        domain: [-0.4, nodes.length - 0.6],
        ticks: [...nodes.keys()],
        tickFormat: (at: number) => nodes[at],
        grid: true,
      },
      y: {
        label: null,
        domain: [rows.length - 0.5, -1],
        ticks: [...rows.keys()],
        tickSize: 0,
        tickFormat: (row: number) => (rows[row]!.sentNs / 1000).toFixed(1),
      },
      marks: [
        Plot.arrow(
          rows.filter(({ x1, x2 }: Row) => x1 !== x2),
          { x1: 'x1', x2: 'x2', y1: 'row', y2: 'row', stroke: ACCENT },
        ),
        Plot.dot(
          rows.filter(({ x1, x2 }: Row) => x1 === x2),
          { x: 'x1', y: 'row', fill: ACCENT },
        ),
        Plot.text(rows, label),
      ],
    }),
  );
  return section(
    title,
    element('div', { class: 'tall', tabindex: '0' }, diagram),
    cut && note(`These are the first ${count(messages.length)}. There were more.`),
  );
}
