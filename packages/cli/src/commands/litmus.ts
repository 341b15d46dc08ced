import { fileURLToPath } from 'node:url';
import { runOnLocalCluster } from '@floe/cluster';
import {
  configure,
  formatCount,
  noFiles,
  formatDuration,
  InputError,
  describeProtocol,
  inCamelCase,
  memoryKindOf,
  PROTOCOL_OPTIONS,
  protocolFlags,
  readSettings,
  type Config,
  type Result,
} from '@floe/machine';
import { runOnSim } from '@floe/sim';
import {
  Campaign,
  forbiddenIn,
  histogramOf,
  LIMITS,
  loadSuite,
  machineFor,
  PROGRAM_FILE,
  resultOfTest,
  runsIn,
  type Outcome,
} from '@floe/verify/litmus';
import { columns } from '../columns.ts';
import type { Command } from '../command.ts';
import { exitStatusOf } from '../exit-status.ts';
import { faultFlags, faultsForCheck, faultWords } from '../fault-flags.ts';
import {
  givenIn,
  integerIn,
  jsonFlag,
  machineFlags,
  mutantFlag,
  mutantIn,
  textFlag,
  type Flags,
} from '../flags.ts';
import { interruption } from '../interruption.ts';
import { prepareJob } from '../prepare-job.ts';
import { ProgressLine } from '../progress-line.ts';
import { scratchFolder } from '../run-folder.ts';
import { shellCommand } from '../shell.ts';
import { faultRows, warningsAbout } from '../summary.ts';

const OPTIONS = ['nodes', ...PROTOCOL_OPTIONS, 'engine', 'seed'];
const REPLAYED = ['nodes', 'protocol', 'engine', 'seed'] as const;
const DEFAULT_RUNS = 100;
const OWN_TESTS = fileURLToPath(new URL('../litmus', import.meta.url));
const MOST_FAILURES_NAMED = 5;

interface Request {
  paths: string[];
  runs: number;
  mutant: string | undefined;
  config: Config;
}

export const litmus: Command = {
  usage: 'litmus [tests..]',
  description: 'Run litmus tests, and fail if one breaks sequential consistency',

  declare: (parser) =>
    parser
      .usage(
        "$0 litmus <file or folder>… [options]\n\nRun x86 litmus tests in herd's format, and fail if one ends in a state that sequential consistency forbids.",
      )
      .positional('tests', { type: 'string', description: 'Files, or folders of .litmus files' })
      .options({
        ...machineFlags(OPTIONS),
        runs: textFlag('How many times to run each test', String(DEFAULT_RUNS)),
        ...faultFlags,
        mutant: mutantFlag,
        json: jsonFlag,
      })
      .default('engine', undefined, 'sim')
      .default('nodes', undefined, '4, or one for each thread')
      .example('$0 litmus litmus/', '')
      .example('$0 litmus MP.litmus --runs 1000 --mutant stale-sharer', ''),

  async execute(flags) {
    const line = new ProgressLine();
    const { tests, ...request } = readRequest(flags, line);
    const { config, runs, mutant } = request;
    const campaign = new Campaign(tests, runs, config);
    const ran = await runCampaign(campaign, request, tests.length * runs, line);

    const outcomes = campaign.outcomes();
    const failed = outcomes.filter((outcome) => forbiddenIn(outcome).length > 0);
    // A forbidden state stands, even if the machine broke down afterwards.
    const result: Result =
      failed.length > 0 && ran.error?.kind !== 'interrupted'
        ? { ...ran, verdict: 'fail', error: failureOf(failed, ran) }
        : ran;
    const { schema, verdict, error } = result;
    if (flags.json) {
      const { nodes, protocol, engine, seed } = config;
      const settings = {
        nodes,
        protocol,
        ...inCamelCase(config.protocolOptions),
        engine,
        seed,
        runs,
        mutant: mutant ?? null,
      };
      const results = outcomes.map(resultOfTest);
      console.log(
        JSON.stringify({
          schema,
          verdict,
          error,
          config: settings,
          faults: result.faults,
          tests: results,
        }),
      );
    } else {
      const histograms = outcomes.filter(({ bars }) => bars.length > 0).map(histogramOf);
      console.log([...histograms, summarise(outcomes, result, request)].join('\n\n'));
    }
    for (const warning of warningsAbout(result)) console.error(`floe: warning: ${warning}`);
    complain(result, request);
    return exitStatusOf(result);
  },
};

function readRequest(flags: Flags, line: ProgressLine) {
  const paths = [flags.tests ?? [], flags['--'] ?? []].flat().map(String);
  if (paths.length === 0 || paths.includes('')) {
    throw new InputError(`name a .litmus file or a folder of them; Floe's own are in ${OWN_TESTS}`);
  }
  const given = readSettings(givenIn(flags, OPTIONS));
  const runs = integerIn(flags, 'runs', 1, LIMITS.runs) ?? DEFAULT_RUNS;
  if (memoryKindOf(configure(given)) !== 'mutable') {
    throw new InputError(
      'litmus tests need mutable memory, which --protocol write-once has not; "floe check" and "floe stress" verify it',
    );
  }
  const mutant = mutantIn(flags, configure(given).protocol);
  try {
    const tests = loadSuite(paths, (file) => line.show(`enumerating ${file}`));
    const config = configure({ engine: 'sim' }, given, machineFor(tests, given.nodes));
    config.faults = faultsForCheck(flags, config.nodes);
    return { paths, runs, mutant, config, tests };
  } finally {
    line.clear();
  }
}

async function runCampaign(
  campaign: Campaign,
  { config, mutant }: Request,
  total: number,
  line: ProgressLine,
): Promise<Result> {
  const signal = interruption();
  const plan = { name: 'plan', text: campaign.plan(), where: 'the tests' };
  const { job, regions, translate } = await prepareJob(PROGRAM_FILE, [plan], config, signal);

  const result = await (config.engine === 'sim' ? runOnSim : runOnLocalCluster)(
    {
      job: { ...job, ...(mutant !== undefined && { mutant }) },
      regions,
      signal,
      files: noFiles,
      print: (stream, text) =>
        stream === 'stdout' ? campaign.hear(text) : line.print(stream, text),
      progress: ({ phase }) =>
        line.show(
          phase === 'starting'
            ? `starting ${formatCount(config.nodes, 'node')}`
            : `running: ${Math.floor((100 * campaign.finished) / total)}% of ${formatCount(total, 'run')}`,
        ),
    },
    scratchFolder(),
  );
  line.clear();
  if (result.error) result.error.message = translate(result.error.message);
  return result;
}

function failureOf(failed: Outcome[], { error }: Result): Result['error'] {
  const named = failed.slice(0, MOST_FAILURES_NAMED).map((outcome) => {
    const values = Object.entries(forbiddenIn(outcome)[0]!.state).map((entry) => entry.join('='));
    return `${outcome.file}: ${values.join('; ')}`;
  });
  const lines = [
    `${formatCount(failed.length, 'test')} ended in a state that sequential consistency forbids.`,
    ...named,
    ...(failed.length > named.length ? [`and ${failed.length - named.length} more`] : []),
    ...(error ? [`Later, ${error.message}`] : []),
  ];
  return { kind: 'verification', message: lines.join('\n  ') };
}

function summarise(outcomes: Outcome[], result: Result, { config, mutant }: Request): string {
  const bars = outcomes.flatMap((outcome) => outcome.bars);
  const seen = bars.filter(({ allowed }) => allowed).length;
  const allowed = outcomes.reduce((sum, outcome) => sum + outcome.allowed, 0);
  const share = Math.floor((1000 * seen) / allowed) / 10;
  const protocol = describeProtocol(config) + (mutant ? ` with ${mutant}` : '');
  const rows = [
    [
      'machine',
      `${formatCount(config.nodes, 'node')} (${config.engine}), ${protocol}, seed ${config.seed}`,
    ],
    ['runs', `${formatCount(runsIn(bars), 'run')} in ${formatDuration(result.time.runMs)}`],
    [
      'allowed',
      `${seen.toLocaleString('en-US')} of ${formatCount(allowed, 'state')} seen (${share}%)`,
    ],
    ['forbidden', `${formatCount(bars.length - seen, 'state')} seen`],
    ...faultRows(result),
  ];
  return `${result.verdict.toUpperCase()} ${formatCount(outcomes.length, 'litmus test')}\n${columns(rows)}`;
}

function complain({ error }: Result, { paths, runs, mutant, config }: Request): void {
  if (!error) return;
  console.error(`floe: ${error.message}`);
  if (error.kind === 'interrupted') return;
  const command = shellCommand(
    ...['floe', 'litmus', ...paths, '--runs', String(runs)],
    ...REPLAYED.flatMap((name) => [`--${name}`, String(config[name])]),
    ...protocolFlags(config.protocol, config.protocolOptions),
    ...(mutant ? ['--mutant', mutant] : []),
    ...faultWords(config.faults),
  );
  console.error(`  ${config.engine === 'sim' ? 'Replay' : 'Run it again'}: ${command}`);
}
