import { basename } from 'node:path';
import {
  configure,
  formatCount,
  formatDuration,
  InputError,
  optionNames,
  paramsInWords,
  readConfigFile,
  readSettings,
  resolveFaults,
  type Config,
  type Progress,
  type Result,
} from '@floe/machine';
import { chooseEngine } from '../choose-engine.ts';
import type { Command } from '../command.ts';
import { exitStatusOf } from '../exit-status.ts';
import { faultFlags, givenFaults } from '../fault-flags.ts';
import { givenIn, jsonFlag, machineFlags, textFlag, textOf, type Flags } from '../flags.ts';
import { interruption } from '../interruption.ts';
import { prepareJob } from '../prepare-job.ts';
import { ProgressLine } from '../progress-line.ts';
import { RunFolder } from '../run-folder.ts';
import { shellCommand } from '../shell.ts';
import { summarise, warningsAbout } from '../summary.ts';

/** Even a short --timeout leaves a program this long to load. */
const LEAST_LOADING_MS = 5000;

export const run: Command = {
  usage: 'run [program]',
  description: 'Run a built-in workload, or a .ts, .js or .mjs file',

  declare: (parser) =>
    parser
      .usage(
        '$0 run <program> [options] [-- parameters]\n\nRun a program. After --, "--name value" sets one of its parameters.',
      )
      .positional('program', {
        type: 'string',
        description: 'A workload from floe list, or a file',
      })
      .options({
        ...machineFlags(optionNames),
        ...faultFlags,
        cluster: textFlag('Run on the standing cluster at this address', '$FLOE_CLUSTER'),
        config: textFlag(
          'These options as YAML or JSON, or an earlier result.json; flags override it',
        ),
        out: textFlag('The folder for result.json and logs/', 'a new one in floe-runs/'),
        json: jsonFlag,
      })
      .example('$0 run fft', '')
      .example('$0 run lu --nodes 8 --pressure 80% -- --size 256', '')
      .example('$0 run bank.ts --engine sim --seed 81 --json', ''),

  async execute(flags) {
    const signal = interruption();
    const { program, params, config } = readRequest(flags);
    const engine = chooseEngine(config, textOf(flags, 'cluster'));
    const { job, regions, translate } = await prepareJob(
      program,
      params,
      config,
      loadingLimit(config, signal),
    );
    const folder = new RunFolder(textOf(flags, 'out'), program);
    const line = new ProgressLine();
    const beganMs = performance.now();

    const result = await engine(
      {
        job,
        regions,
        signal,
        print(stream, text) {
          if (stream === 'stderr' || !flags.json) line.print(stream, text);
        },
        progress: (progress) => line.show(describe(progress, config, performance.now() - beganMs)),
      },
      folder.logs,
    ).finally(() => line.clear());
    if (result.error) result.error.message = translate(result.error.message);
    folder.save(result);

    const gap = result.stdout === '' || result.stdout.endsWith('\n') ? '' : '\n';
    process.stdout.write(
      flags.json ? `${JSON.stringify(result)}\n` : gap + summarise(result, folder.path),
    );
    for (const warning of warningsAbout(result)) console.error(`floe: warning: ${warning}`);
    complain(result, folder);
    return exitStatusOf(result);
  },
};

function readRequest(flags: Flags) {
  const path = textOf(flags, 'config');
  const file = path === undefined ? undefined : readConfigFile(path);
  const program = textOf(flags, 'program') ?? file?.program;
  if (program === undefined)
    throw new InputError(
      'name a program to run, as in "floe run fft"; "floe list" shows the built-in ones',
    );
  // Saved parameters belong to the program that they were saved with.
  const saved = file && sameProgram(file.program ?? program, program) ? file.params : [];
  const params = [...saved, ...paramsInWords((flags['--'] as string[] | undefined) ?? [])];
  const config = configure(file?.settings ?? {}, readSettings(givenIn(flags, optionNames)));
  const faults = givenFaults(flags);
  config.faults = resolveFaults(faults.length > 0 ? faults : (file?.faults ?? []), config.nodes);
  return { program, params, config };
}

const sameProgram = (a: string, b: string) =>
  basename(a).toLowerCase() === basename(b).toLowerCase();

function loadingLimit({ timeoutMs }: Config, signal: AbortSignal): AbortSignal {
  if (timeoutMs === null) return signal;
  const limit = new AbortController();
  const reason = new InputError(
    `the program was still loading when --timeout ran out; top-level code and layout() must end`,
  );
  setTimeout(() => limit.abort(reason), Math.max(timeoutMs, LEAST_LOADING_MS)).unref();
  return AbortSignal.any([signal, limit.signal]);
}

function describe(
  { phase, misses, finishedNodes }: Progress,
  { nodes }: Config,
  elapsedMs: number,
): string {
  if (phase === 'queued') return 'waiting for the cluster';
  if (phase === 'starting') return `starting ${formatCount(nodes, 'node')}`;
  const done = phase === 'running' ? `, ${finishedNodes} of ${nodes} finished` : '';
  return `${phase}: ${formatDuration(Math.round(elapsedMs))}, ${formatCount(misses, 'miss', 'misses')}${done}`;
}

function complain({ error, config }: Result, folder: RunFolder): void {
  if (!error) return;
  console.error(`floe: ${error.message}`);
  if (error.kind === 'interrupted') return;
  const command = shellCommand('floe', 'run', config.program, '--config', folder.result);
  console.error(`  ${config.engine === 'sim' ? 'Replay' : 'Run it again'}: ${command}`);
}
