import type { Profile, Result } from '@floe/machine';
import { code, element, note, section, table, type Child } from '../dom.ts';
import { bytes, count, percent, sum } from '../format.ts';
import { CAUSES } from './misses.ts';

type Data = Profile['data'][number];

const MOST_ROWS = 15;
const MOST_FINDINGS = 3;
/** Less false sharing than this share of all misses is not worth a reader's time. */
const NOTABLE = 0.02;

const PATTERNS: Record<Data['pattern'], string> = {
  private: 'private',
  'read-shared': 'shared, and not rewritten',
  'producer-consumer': 'producer and consumers',
  migratory: 'migratory',
  'false-sharing': 'falsely shared',
  synchronisation: 'synchronisation',
};

export function dataSection({ config }: Result, { data, missCauses }: Profile): Child {
  if (data.length === 0) return undefined;
  const total = sum(Object.values({ ...missCauses }));
  const sharing = ({ misses }: Data) => misses.trueSharing + misses.falseSharing;
  const contended = data.toSorted((a, b) => sharing(b) - sharing(a));
  const findings = contended
    .filter(
      ({ pattern, misses }) => pattern === 'false-sharing' && misses.falseSharing > NOTABLE * total,
    )
    .slice(0, MOST_FINDINGS);
  const keys = Object.keys(CAUSES) as (keyof typeof CAUSES)[];
  return section(
    'The most contended data',
    ...findings.map((each) => finding(each, total, config)),
    table(
      [
        { title: 'Name' },
        { title: 'Pattern' },
        ...['Size', 'Nodes', 'Writers', ...keys.map((key) => CAUSES[key][0])].map((title) => ({
          title,
          numeric: true,
        })),
      ],
      contended
        .slice(0, MOST_ROWS)
        .map((each) => [
          code(each.name),
          PATTERNS[each.pattern],
          each.bytes > 0 && bytes(each.bytes),
          ...[each.nodes, each.writers, ...keys.map((key) => each.misses[key])].map(count),
        ]),
    ),
    data.length > MOST_ROWS && note('result.json lists more, under profile.data.'),
  );
}

function finding({ name, misses, suspects }: Data, total: number, config: Result['config']): Child {
  const unit = config.sources ? 'byte' : 'element';
  const uses = suspects
    .slice(0, 4)
    .sort((a, b) => a.index - b.index)
    .map(({ node, index }) => `${node} at ${unit} ${count(index)}`);
  return element(
    'p',
    { class: 'finding' },
    element('strong', {}, 'False sharing in ', code(name)),
    ` causes ${count(misses.falseSharing)} misses, ${percent(misses.falseSharing / total)} of all.`,
    ` Nodes use different parts of the same ${bytes(config.blockSize)} block, and take it from each other`,
    uses.length > 1 ? `: ${uses.join(', ')}.` : '.',
    ' Give each node a block of its own, by padding or by separate arrays, or try a smaller --block-size.',
  );
}
