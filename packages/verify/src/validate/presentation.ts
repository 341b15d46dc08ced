/** Rows as people read them, at a terminal or in the manual. */
import type { Row } from './figure.ts';

const fourDigits = (value: number) => String(Number(value.toPrecision(4)));

export const HEADINGS = ['Published', 'Measured', 'Unit', 'Tolerance', 'Basis', 'Agrees', 'Source'];

/** The sources that the rows cite, each once. `cellsOf` refers to them by number, from 1. */
export const sourcesOf = (rows: readonly Row[]): string[] => [
  ...new Set(rows.map(({ source }) => source)),
];

/** One cell for each of `HEADINGS`. */
export function cellsOf(row: Row, sources: readonly string[]): string[] {
  return [
    `${row.published}${row.origin === 'ours' ? ' (ours)' : ''}`,
    fourDigits(row.measured),
    row.unit,
    row.tolerance === null ? 'claim' : `±${fourDigits(row.tolerance)}`,
    row.basis,
    row.ok ? 'yes' : 'NO',
    `[${sources.indexOf(row.source) + 1}]`,
  ];
}
