/** The part of a result that counts by tint and by region of curiosity. */
import { LEDGER, ledgerKey, type Heading } from '@floe/coherence';
import type { Config } from '../config.ts';
import type { Report } from './control.ts';

type Counts<Of extends Heading> = { name: string } & Record<(typeof LEDGER)[Of][number], number>;

export interface NamedCounters {
  /** Hits are known only with `--recency exact`. */
  tints?: (Omit<Counts<'tint'>, 'accesses' | 'misplacedAccesses'> & {
    hits?: number;
    misplacedHits?: number;
  })[];
  curiosity?: Counts<'region'>[];
}

export function namedCountersOf(reports: readonly Report[], { recency }: Config): NamedCounters {
  const tints = countsUnder('tint', reports).map(({ accesses, misplacedAccesses, ...rest }) => ({
    ...rest,
    ...(recency === 'exact' && {
      hits: Math.max(0, accesses - rest.misses),
      misplacedHits: misplacedAccesses,
    }),
  }));
  const curiosity = countsUnder('region', reports);
  return { ...(tints.length > 0 && { tints }), ...(curiosity.length > 0 && { curiosity }) };
}

function countsUnder<Of extends Heading>(heading: Of, reports: readonly Report[]): Counts<Of>[] {
  const ledgers = reports.map(({ ledger = {} }) => ledger);
  const names = ledgers
    .flatMap((ledger) => Object.keys(ledger).filter((key) => ledger[key]! > 0))
    .filter((key) => key.startsWith(heading))
    .map((key) => key.split(' ').slice(2).join(' '));
  const total = (key: string) => ledgers.reduce((sum, ledger) => sum + (ledger[key] ?? 0), 0);
  return [...new Set(names)].sort().map((name) => {
    const sums = LEDGER[heading].map((counter) => [
      counter,
      total(ledgerKey(heading, counter, name)),
    ]);
    return { name, ...Object.fromEntries(sums) } as Counts<Of>;
  });
}
