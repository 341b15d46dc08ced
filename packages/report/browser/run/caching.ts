import type { Result } from '@floe/machine';
import { code, note, paragraph, section, table, type Child } from '../dom.ts';
import { count, percent, sum } from '../format.ts';

const TINT_COUNTERS = {
  hits: 'Hits',
  misses: 'Misses',
  misplacedHits: 'Hits outside its columns',
  relocations: 'Relocations',
  overrides: 'Fills outside its columns',
};

const REGION_COUNTERS = {
  offered: 'Offered',
  taken: 'Taken',
  refused: 'Refused',
  used: 'Used',
  droppedUnused: 'Dropped unused',
  bytes: 'Bytes pushed',
};

export function columnSection({ tints }: Result): Child {
  if (!tints) return undefined;
  return section(
    'Columns',
    byName('Tint', TINT_COUNTERS, tints),
    tints[0]?.hits === undefined && note('Hits are counted only with --recency exact.'),
  );
}

export function curiositySection({ curiosity }: Result): Child {
  if (!curiosity) return undefined;
  const share =
    sum(curiosity.map(({ used }) => used)) / sum(curiosity.map(({ offered }) => offered));
  return section(
    'Curiosity',
    share <= 1 && paragraph(`Of the blocks on offer, ${percent(share)} were taken and then used.`),
    byName('Region', REGION_COUNTERS, curiosity),
  );
}

function byName<Key extends string>(
  heading: string,
  titles: Record<Key, string>,
  rows: readonly ({ name: string } & Partial<Record<NoInfer<Key>, number>>)[],
): Child {
  const keys = (Object.keys(titles) as Key[]).filter((key) => rows[0]?.[key] !== undefined);
  return table(
    [{ title: heading }, ...keys.map((key) => ({ title: titles[key], numeric: true }))],
    rows.map((row) => [code(row.name), ...keys.map((key) => count(row[key] ?? 0))]),
  );
}
