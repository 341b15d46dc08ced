/** The part of the manual's validation page that is generated from the rows. */
import { cellsOf, HEADINGS, sourcesOf, type Row } from '../validate/index.ts';
import { code, markdownTable } from './markdown.ts';

const familyOf = ({ id }: Row) => id.split('.')[0]!;

/** `heading` is the mark of its sections' level. */
export function validationPage(rows: readonly Row[], heading = '##'): string {
  const sources = sourcesOf(rows);
  const tables = [...new Set(rows.map(familyOf))].flatMap((family) => [
    `${heading} The ${code(family)} rows`,
    markdownTable(
      ['Row', 'What is measured', ...HEADINGS],
      rows
        .filter((row) => familyOf(row) === family)
        .map((row) => [code(row.id), row.description, ...cellsOf(row, sources)]),
    ),
  ]);
  const list = sources.map((source, index) => `${index + 1}. ${source}.`).join('\n');
  return `${[...tables, `${heading} Sources`, list].join('\n\n')}\n`;
}
