import type { RunContent } from '../../src/content.ts';
import { paragraph, section, sideBySide, type Child } from '../dom.ts';
import { bytes, count, counted, percent } from '../format.ts';
import { nodeBars } from './node-bars.ts';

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
      nodeBars('The most that each node held', held, bytes, 2 ** Math.ceil(Math.log2(fullest / 4))),
      totals.evictions > 0 && nodeBars('Evictions', perNode('evictions'), count),
      totals.relocations > 0 && nodeBars('Relocations', perNode('relocations'), count),
    ),
  );
}
