import {
  formatCount,
  formatDuration,
  InputError,
  optionNames,
  quoted,
  type Config,
  type Progress,
  type Result,
} from '@floe/machine';
import { COMPILER_FLAGS_HELP, prepareCJob } from '../c-program.ts';
import { chooseEngine } from '../choose-engine.ts';
import type { Command } from '../command.ts';
import { prepareDataflowJob } from '../dataflow-program.ts';
import { exitStatusOf } from '../exit-status.ts';
import { faultFlags } from '../fault-flags.ts';
import { jsonFlag, machineFlags, textFlag, textOf } from '../flags.ts';
import { interruption } from '../interruption.ts';
import { prepareJob, type PreparedJob } from '../prepare-job.ts';
import { ProgressLine } from '../progress-line.ts';
import { RunFolder } from '../run-folder.ts';
import { readRequest, type Request } from '../run-request.ts';
import { repeatCommand } from '../run-report.ts';
import { StandardInput } from '../standard-input.ts';
import { summarise, warningsAbout } from '../summary.ts';
import { saveTrace, tracingFlags, tracingIn } from '../tracing.ts';
import { WorkingFolder } from '../working-folder.ts';

/** Even a short --timeout leaves a program this long to load. */
const LEAST_LOADING_MS = 5000;

export const run: Command = {
  usage: 'run [program..]',
  description: 'Run a built-in workload, a .ts, .js or .mjs file, or a C or dataflow program',
  takesCompilerFlags: true,

  declare: (parser) =>
    parser
      .usage(
        '$0 run <program> [options] [-- parameters]\n\nRun a program. After --, "--name value" sets one of its parameters; a C program gets the words as argv, and a dataflow program as the arguments of main.',
      )
      .positional('program', {
        type: 'string',
        description: 'A workload from floe list, a file, or the several files of a C program',
      })
      .options({
        ...machineFlags(optionNames),
        ...faultFlags,
        ...tracingFlags,
        preset: textFlag("Take a workload's sizes from a paper (see floe list)"),
        cluster: textFlag('Run on the standing cluster at this address', '$FLOE_CLUSTER'),
        dashboard: {
          type: 'boolean',
          description: 'Watch the run in a browser, and break its links',
        },
        config: textFlag(
          'These options as YAML or JSON, or an earlier result.json; flags override it',
        ),
        out: textFlag(
          'The folder for result.json, report.html and logs/',
          'a new one in floe-runs/',
        ),
        json: jsonFlag,
      })
      .example('$0 run fft', '')
      .example('$0 run lu --nodes 8 --pressure 80% -- --size 256', '')
      .example('$0 run bank.ts --engine sim --seed 81 --json', '')
      .example('$0 run jacobi.c -- 4 1000', '')
      .example('$0 run examples/fib.id --timing ttda -- 15', '')
      .epilogue(COMPILER_FLAGS_HELP),

  async execute(flags) {
    const signal = interruption();
    const request = readRequest(flags);
    const { program, config } = request;
    const engine = chooseEngine(config, textOf(flags, 'cluster'), flags.dashboard === true);
    const prepared = await prepare(request, signal);
    const { regions, translate } = prepared;
    const tracing = tracingIn(flags, prepared);
    const job = { ...prepared.job, ...(tracing && { tracing }) };
    const folder = new RunFolder(textOf(flags, 'out'), program);
    const line = new ProgressLine();
    const files = new WorkingFolder('.', new StandardInput(config.engine === 'sim'), (path) =>
      line.print(
        'stderr',
        `floe: warning: ${quoted(path)} is outside the working folder, so the program may not use it.\n`,
      ),
    );
    const beganMs = performance.now();

    const { traces, ...result } = await engine(
      {
        job,
        regions,
        signal,
        files: (call) => files.serve(call),
        print(stream, text) {
          if (stream === 'stderr' || !flags.json) line.print(stream, text);
        },
        progress: (progress) => line.show(describe(progress, config, performance.now() - beganMs)),
      },
      folder.logs,
    ).finally(() => {
      line.clear();
      files.close();
    });
    if (result.error) result.error.message = translate(result.error.message);
    folder.save(result);
    const warnings = [
      ...warningsAbout(result),
      ...[(traces && saveTrace(folder.path, traces)) ?? []].flat(),
    ];

    const gap = result.stdout === '' || result.stdout.endsWith('\n') ? '' : '\n';
    process.stdout.write(
      flags.json ? `${JSON.stringify(result)}\n` : gap + summarise(result, folder.path),
    );
    for (const warning of warnings) console.error(`floe: warning: ${warning}`);
    complain(result, folder);
    return exitStatusOf(result);
  },
};

async function prepare(request: Request, signal: AbortSignal): Promise<PreparedJob> {
  const { program, config } = request;
  if ('arguments' in request) return prepareDataflowJob(program, request.arguments, config);
  if ('commandLine' in request) return prepareCJob(request.commandLine, config, signal);
  return prepareJob(program, request.params, config, loadingLimit(config, signal));
}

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
  const work = misses > 0 ? `, ${formatCount(misses, 'miss', 'misses')}` : '';
  return `${phase}: ${formatDuration(Math.round(elapsedMs))}${work}${done}`;
}

function complain(result: Result, folder: RunFolder): void {
  const { error, config } = result;
  if (!error) return;
  console.error(`floe: ${error.message}`);
  if (error.kind === 'interrupted') return;
  const command = repeatCommand(result, folder.result);
  console.error(`  ${config.engine === 'sim' ? 'Replay' : 'Run it again'}: ${command}`);
}
