import { configure, formatCount, readSettings } from '@floe/machine';
import {
  cellsOf,
  HEADINGS,
  sourcesOf,
  validate as measureRows,
  type Row,
} from '@floe/verify/validate';
import { columns } from '../columns.ts';
import type { Command } from '../command.ts';
import { experimentRunner } from '../experiment.ts';
import { ExitStatus } from '../exit-status.ts';
import { givenIn, jsonFlag, machineFlags, textsOf } from '../flags.ts';
import { interruption } from '../interruption.ts';
import { ProgressLine } from '../progress-line.ts';

export const validate: Command = {
  usage: 'validate [rows..]',
  description: "Measure the model, and compare it with the papers' figures",

  declare: (parser) =>
    parser
      .positional('rows', {
        type: 'string',
        description: 'Only the rows whose ids begin like this',
      })
      .options({
        ...machineFlags(['cost']),
        full: {
          type: 'boolean',
          description: 'Add the rows that take minutes, and those known to disagree',
        },
        json: jsonFlag,
      })
      .example('$0 validate parc.utilisation', '')
      .example('$0 validate arctic --cost hop=200', ''),

  async execute(flags) {
    const { costs } = configure(readSettings(givenIn(flags, ['cost'])));
    const line = new ProgressLine();
    const signal = interruption();
    const rows = await measureRows({
      costs,
      prefixes: [...textsOf(flags, 'rows'), ...textsOf(flags, '--')],
      full: flags.full === true,
      signal,
      run: experimentRunner(costs, signal),
      progress: (done, total) => line.show(`${done} of ${formatCount(total, 'row')} measured`),
    }).finally(() => line.clear());

    const verdict = rows.every(({ ok }) => ok) ? 'pass' : 'fail';
    console.log(
      flags.json ? JSON.stringify({ schema: 1, verdict, config: { costs }, rows }) : report(rows),
    );
    return ExitStatus[verdict];
  },
};

function report(rows: readonly Row[]): string {
  const sources = sourcesOf(rows);
  const disagreeing = rows.filter(({ ok }) => !ok);
  return [
    columns([['Row', ...HEADINGS], ...rows.map((row) => [row.id, ...cellsOf(row, sources)])]),
    '',
    ...sources.map((source, index) => `  [${index + 1}] ${source}.`),
    "  A calibrated figure is a sum of the model's inputs. A predicted one has to emerge.",
    '',
    disagreeing.length === 0
      ? `PASS: ${formatCount(rows.length, 'row agrees', 'rows agree')}.`
      : `FAIL: of ${formatCount(rows.length, 'row')}, ${formatCount(disagreeing.length, 'disagrees', 'disagree')}.`,
    ...disagreeing.map(({ id, description }) => `  ${id}: ${description}.`),
  ].join('\n');
}
