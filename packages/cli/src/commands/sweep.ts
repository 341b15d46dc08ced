import { randomInt } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import PQueue from 'p-queue';
import { formatCount, formatDuration, InputError, optionNames } from '@floe/machine';
import { pageOf, type Entry } from '@floe/report';
import { compiledDigest } from '../c-program.ts';
import type { Command } from '../command.ts';
import { entryOf, linkFrom } from '../comparison.ts';
import { dataflowDigest } from '../dataflow-program.ts';
import { ExitStatus } from '../exit-status.ts';
import { faultFlags } from '../fault-flags.ts';
import { integerIn, jsonFlag, machineFlags, textFlag, textOf } from '../flags.ts';
import { interruption } from '../interruption.ts';
import { scriptDigest } from '../prepare-job.ts';
import { ProgressLine } from '../progress-line.ts';
import { claimFolder, REPORT, saveIn } from '../run-folder.ts';
import { shellCommand } from '../shell.ts';
import { csvOf } from '../sweep/csv.ts';
import { MOST_RUNS, planSweep, RUNS_FOLDER, type PlannedRun } from '../sweep/plan.ts';
import { digestOf, readRecord, saveRecord } from '../sweep/record.ts';
import { runOne, savedOutcome, type Outcome } from '../sweep/runner.ts';

const MOST_JOBS = 64;

export const sweep: Command = {
  usage: 'sweep [program..]',
  description: 'Run every combination of some settings, and compare the results',
  takesCompilerFlags: true,

  declare: (parser) =>
    parser
      .usage(
        '$0 sweep <program> [options] [-- parameters]\n\nAny option, cost, fault or parameter may be a list with commas. The same --out resumes a sweep.',
      )
      .positional('program', { type: 'string', description: 'As for floe run' })
      .options({
        ...machineFlags(optionNames),
        ...faultFlags,
        preset: textFlag("Take a workload's sizes from a paper (see floe list)"),
        cluster: textFlag('Run on the standing cluster at this address', '$FLOE_CLUSTER'),
        config: textFlag('The options that are not listed, as YAML or JSON'),
        repeats: textFlag('Run each combination with this many seeds', '1'),
        jobs: textFlag('How many simulations may run at once', 'half the cores'),
        out: textFlag(
          'The folder for results.csv, report.html and runs/',
          'a new one in floe-runs/',
        ),
        json: jsonFlag,
      })
      .example('$0 sweep lu --nodes 1,2,4 --protocol coma-f,ddm', '')
      .example('$0 sweep fft --fault drop:rate=0,1%,5% -- --points 4096,16384', ''),

  async execute(flags) {
    const signal = interruption();
    const out = textOf(flags, 'out');
    const earlier = out === undefined ? undefined : readRecord(out);
    const seed = earlier?.seed ?? randomInt(1_000_000);
    const runs = planSweep(flags, integerIn(flags, 'repeats', 1, MOST_RUNS) ?? 1, seed);
    const jobs = integerIn(flags, 'jobs', 1, MOST_JOBS) ?? Math.ceil(availableParallelism() / 2);
    const digest = digestOf(runs, await checkProgram(runs, signal));
    if (earlier && earlier.digest !== digest)
      throw new InputError(
        `--out: ${out} holds a sweep of other settings, or of another version of the program: ${earlier.command}`,
      );
    const { program } = runs[0]!.request;
    const folder = claimFolder(out, `sweep-${basename(program)}`);
    const typed = process.argv.slice(3);
    const command = shellCommand(
      'floe',
      'sweep',
      ...(out === undefined ? ['--out', folder] : []),
      ...typed,
    );
    saveRecord(folder, { command, seed, digest });

    const done = await runAll(runs, folder, earlier !== undefined, jobs, signal);
    const entries = done.map(([run, outcome]) => entryFor(run, outcome, folder));
    const csv = saveIn(folder, 'results.csv', csvOf(done));
    const report = saveIn(
      folder,
      REPORT,
      pageOf({ kind: 'comparison', title: program, command, entries }),
    );

    const status = done.length < runs.length ? 'interrupted' : statusOf(entries);
    const verdict = status === 'interrupted' ? 'aborted' : status === 'usage' ? 'fail' : status;
    const passed = entries.filter((entry) => entry.verdict === 'pass').length;
    console.log(
      flags.json
        ? JSON.stringify({ schema: 1, verdict, planned: runs.length, runs: entries, csv, report })
        : `${verdict.toUpperCase()} ${passed} of ${formatCount(runs.length, 'run')} passed\n  ${csv}\n  ${report}`,
    );
    if (status === 'interrupted')
      console.error(`floe: the sweep was interrupted.\n  Resume it: ${command}`);
    return ExitStatus[status];
  },
};

/** Refuses a program or a parameter before any run, and returns what stands for the program's text. */
function checkProgram(runs: readonly PlannedRun[], signal: AbortSignal): Promise<string> {
  const { request } = runs[0]!;
  if ('arguments' in request) return Promise.resolve(dataflowDigest(request));
  if ('commandLine' in request) return compiledDigest(request.commandLine, signal);
  const params = runs.flatMap((run) => ('params' in run.request ? run.request.params : []));
  return scriptDigest(request.program, params, signal);
}

const folderOf = (sweepFolder: string, { name }: PlannedRun) =>
  join(sweepFolder, RUNS_FOLDER, name);

/** A run across real processes measures wall time, so it has the host to itself. */
async function runAll(
  runs: readonly PlannedRun[],
  folder: string,
  resume: boolean,
  jobs: number,
  signal: AbortSignal,
) {
  const outcomes = new Map(
    runs.map((run) => [run, resume ? savedOutcome(folderOf(folder, run)) : undefined]),
  );
  const left = runs.filter((run) => !outcomes.get(run));
  let finished = runs.length - left.length;
  const line = new ProgressLine();
  const say = (text: string) => line.print('stderr', `${text}\n`);
  say(
    `Sweeping ${formatCount(runs.length, 'run')} into ${folder}${finished > 0 ? `, with ${finished} done already` : ''}.`,
  );

  const perform = async (run: PlannedRun) => {
    if (signal.aborted) return;
    const settings = Object.entries(run.settings).map(([name, value]) => `${name}=${value}`);
    line.show(['running', run.name, ...settings].join(' '));
    const outcome = await runOne(run, folderOf(folder, run), signal);
    if (!outcome) return;
    outcomes.set(run, outcome);
    const { verdict, figures, error } = entryFor(run, outcome, folder);
    const detail = error?.split('\n')[0] ?? `${formatDuration(figures!.modelledNs / 1e6)} modelled`;
    say(
      `  ${++finished}/${runs.length} ${[verdict.toUpperCase(), ...settings].join(' ')}: ${detail}`,
    );
  };
  for (const [engine, concurrency] of [
    ['sim', jobs],
    ['cluster', 1],
  ] as const) {
    const own = left.filter(({ request }) => request.config.engine === engine);
    await new PQueue({ concurrency }).addAll(own.map((run) => () => perform(run)));
  }
  line.clear();
  return [...outcomes].flatMap(([run, outcome]) => (outcome ? [[run, outcome] as const] : []));
}

function entryFor(run: PlannedRun, outcome: Outcome, folder: string): Entry {
  const { name, settings } = run;
  if ('refusal' in outcome) return { name, settings, verdict: 'refused', error: outcome.refusal };
  const href = linkFrom(folder, join(folderOf(folder, run), REPORT));
  return { ...entryOf(name, outcome.result, settings), href };
}

/** A wrong answer is the worst news. */
function statusOf(entries: readonly Entry[]) {
  const some = (verdict: Entry['verdict']) => entries.some((entry) => entry.verdict === verdict);
  if (entries.every(({ verdict }) => verdict === 'refused')) return 'usage';
  if (some('fail') || some('refused')) return 'fail';
  return some('aborted') ? 'aborted' : 'pass';
}
