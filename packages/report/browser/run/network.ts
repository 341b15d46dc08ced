import * as Plot from '@observablehq/plot';
import type { Profile } from '@floe/machine';
import type { RunContent } from '../../src/content.ts';
import { ACCENT, chart, thinned } from '../chart.ts';
import { element, paragraph, section, type Child } from '../dom.ts';
import { bytes, counted } from '../format.ts';
import { treeOptions } from '../tree.ts';

/** A larger machine's nodes are added up in groups. */
const LARGEST_MATRIX = 64;

export function networkSection({ result, links }: RunContent): Child {
  const { routers, nodes, totals, badLinks = [], profile } = result;
  const sentBy = ({ name, port }: RunContent['links'][number]['lower']) =>
    routers.find((router) => router.name === name)?.packetsByPort?.[port];
  // What a node sends is counted by its own NIU, which leaves out acknowledgements.
  const loaded = links.flatMap((link) => {
    const down = sentBy(link.upper);
    const up = link.leaf
      ? nodes.find(({ name }) => name === link.lower.name)?.packets
      : sentBy(link.lower);
    return down === undefined ? [] : [{ ...link, packets: down + (up ?? 0) }];
  });
  if (!loaded.some(({ packets }) => packets > 0)) return undefined;
  const busiest = loaded.reduce((a, b) => (b.packets > a.packets ? b : a));
  const lost = nodes.filter(({ modelledNs }) => modelledNs === undefined).map(({ name }) => name);
  return section(
    'The network',
    paragraph(
      `${counted(totals.messages, 'message')} travelled as ${counted(totals.packets, 'packet')}, `,
      `with ${counted(totals.retransmits, 'retransmission')}. `,
      `The busiest link, ${busiest.name}, carried ${counted(busiest.packets, 'packet')}.`,
    ),
    ...badLinks
      .slice(0, 3)
      .map(({ name, upward, downward }) =>
        element(
          'p',
          { class: 'finding' },
          `The link ${name} corrupted ${counted(upward + downward, 'packet')}.`,
        ),
      ),
    chart('The fat tree. A wider, stronger line carried more packets', (width) =>
      treeOptions(loaded, lost, width),
    ),
    profile && matrix(profile, nodes.length),
  );
}

function matrix({ nodes }: Profile, count: number): Child {
  const size = Math.ceil(count / LARGEST_MATRIX);
  const groups = Array.from({ length: Math.ceil(count / size) }, (_, group) => `n${group * size}`);
  const cells = groups.flatMap((from) => groups.map((to) => ({ from, to, bytes: 0 })));
  for (const { name, sentBytes } of nodes) {
    const row = Math.floor(Number(name.slice(1)) / size) * groups.length;
    sentBytes.forEach((sent, to) => (cells[row + Math.floor(to / size)]!.bytes += sent));
  }
  const most = Math.max(...cells.map((cell) => cell.bytes));
  if (most === 0) return undefined;
  const grouped = size > 1 ? `, in groups of ${size}` : '';
  return chart(`Bytes from node to node${grouped}. The strongest is ${bytes(most)}`, (room) => {
    const width = Math.min(room, 560, 70 + 72 * groups.length);
    const ticks = thinned(groups, width);
    const axis = {
      domain: groups,
      ticks,
      tickSize: 0,
      padding: groups.length > 16 ? 0 : 0.05,
      round: false,
    };
    const roomy = width / groups.length > 68;
    return {
      width,
      height: width - 10,
      marginLeft: 55,
      marginTop: 42,
      marginBottom: 5,
      x: { ...axis, label: 'to', axis: 'top' },
      y: { ...axis, label: 'from' },
      opacity: { type: 'sqrt', domain: [0, most], range: [0.04, roomy ? 0.6 : 1] },
      marks: [
        Plot.cell(cells, {
          x: 'to',
          y: 'from',
          fill: ACCENT,
          fillOpacity: 'bytes',
          title: (cell: (typeof cells)[number]) =>
            `${cell.from} to ${cell.to}: ${bytes(cell.bytes)}`,
        }),
        roomy
          ? Plot.text(
              cells.filter((cell) => cell.bytes > 0),
              { x: 'to', y: 'from', text: (cell: (typeof cells)[number]) => bytes(cell.bytes) },
            )
          : null,
      ],
    };
  });
}
