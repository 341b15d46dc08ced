import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { formatCount, InputError, readResult, resultPathOf } from '@floe/machine';
import { pageOf } from '@floe/report';
import type { Command } from '../command.ts';
import { differences, entryOf, linkFrom } from '../comparison.ts';
import { ExitStatus } from '../exit-status.ts';
import { jsonFlag, textFlag, textOf, textsOf } from '../flags.ts';
import { claimFolder, REPORT, saveIn } from '../run-folder.ts';
import { runReport } from '../run-report.ts';
import { shellCommand } from '../shell.ts';
import { MOST_RUNS, RUNS_FOLDER } from '../sweep/plan.ts';

export const report: Command = {
  usage: 'report <folders..>',
  description: "Draw a run's report again, or compare several runs",

  declare: (parser) =>
    parser
      .positional('folders', {
        type: 'string',
        description: 'Run folders, or the folders of sweeps',
      })
      .options({
        out: textFlag('The folder for report.html', "the run's own, or a new one in floe-runs/"),
        json: jsonFlag,
      })
      .example('$0 report floe-runs/*-lu', ''),

  execute(flags) {
    const given = textsOf(flags, 'folders');
    const paths = given.flatMap(runsIn).map(resultPathOf);
    if (paths.length > MOST_RUNS)
      throw new InputError(`a report compares at most ${MOST_RUNS} runs, not ${paths.length}`);
    const out = textOf(flags, 'out');
    const saved = paths.length === 1 ? redraw(paths[0]!, out) : compare(paths, given, out);
    console.log(
      flags.json
        ? JSON.stringify({ schema: 1, verdict: 'pass', runs: paths.length, report: saved })
        : `The report of ${formatCount(paths.length, 'run')} is ${saved}`,
    );
    return Promise.resolve(ExitStatus.pass);
  },
};

/** A sweep's folder stands for those of its runs that have results. */
function runsIn(folder: string): string[] {
  const runs = join(folder, RUNS_FOLDER);
  const inside = existsSync(runs)
    ? readdirSync(runs)
        .sort()
        .map((name) => join(runs, name))
    : [];
  const finished = inside.filter((run) => existsSync(join(run, 'result.json')));
  return finished.length > 0 ? finished : [folder];
}

function redraw(path: string, out: string | undefined): string {
  const page = runReport(readResult(path), path);
  return saveIn(claimFolder(out ?? dirname(path), 'report'), REPORT, page);
}

function compare(paths: string[], given: string[], out: string | undefined): string {
  const results = paths.map((path) => ({ ...readResult(path), stdout: '', stderr: '' }));
  const folder = claimFolder(out, 'comparison');
  const settings = differences(results);
  const entries = results.map((result, at) => {
    const own = join(dirname(paths[at]!), REPORT);
    const entry = entryOf(basename(resolve(dirname(own))), result, settings[at]!);
    return { ...entry, ...(existsSync(own) && { href: linkFrom(folder, own) }) };
  });
  const title = [...new Set(results.map(({ config }) => config.program))].join(', ');
  const command = shellCommand('floe', 'report', ...given);
  return saveIn(folder, REPORT, pageOf({ kind: 'comparison', title, command, entries }));
}
