import {
  configure,
  formatCount,
  InputError,
  describeProtocol,
  inCamelCase,
  PROTOCOL_OPTIONS,
  protocolFlags,
  protocolOf,
  readSettings,
} from '@floe/machine';
import { exerciseFor, stress as runStress, type StressOutcome } from '@floe/verify/stress';
import type { Command } from '../command.ts';
import { ExitStatus } from '../exit-status.ts';
import { faultFlags, faultsForCheck, faultWords } from '../fault-flags.ts';
import {
  type Flags,
  featureFlag,
  featureIn,
  givenIn,
  integerIn,
  jsonFlag,
  machineFlags,
  mutantFlag,
  mutantAmong,
  textFlag,
} from '../flags.ts';
import { interruption } from '../interruption.ts';
import { ProgressLine } from '../progress-line.ts';
import { shellCommand } from '../shell.ts';

const DEFAULT_SEEDS = 500;
const NODES_FOR_NAMED_FAULTS = 4;

export const stress: Command = {
  usage: 'stress',
  description: 'Run random programs on tiny machines, and check their histories',

  declare: (parser) =>
    parser
      .options({
        ...machineFlags(PROTOCOL_OPTIONS),
        nodes: textFlag(
          'How many nodes, 2 to 16',
          'drawn for each seed, or 4 if a fault names a part',
        ),
        ...faultFlags,
        feature: featureFlag,
        mutant: mutantFlag,
        seeds: textFlag(
          'How many seeds to run, each a machine and a program',
          String(DEFAULT_SEEDS),
        ),
        seed: textFlag('The first seed', 'random'),
        json: jsonFlag,
      })
      .example('$0 stress --seeds 2000', ''),

  async execute(flags) {
    const machine = configure(readSettings(givenIn(flags, [...PROTOCOL_OPTIONS, 'seed'])));
    const { protocol, protocolOptions, seed } = machine;
    const feature = featureIn(flags, protocol);
    const ownMutants = exerciseFor(feature ?? protocol).mutants;
    const mutant = mutantAmong(flags, ownMutants ?? protocolOf(machine).mutants);
    const seeds = integerIn(flags, 'seeds', 1, 1e9) ?? DEFAULT_SEEDS;
    const { nodes, faults } = readMachine(flags);
    const objection = protocolOf(machine).objectionTo?.({ nodes: nodes ?? 2, blockBytes: 32 });
    if (objection !== undefined) throw new InputError(objection);
    const line = new ProgressLine();
    const beganMs = performance.now();
    const outcome = await runStress({
      protocol: protocolOf(machine, ownMutants ? undefined : mutant),
      feature,
      mutant,
      firstSeed: seed,
      seeds,
      nodes,
      faults,
      signal: interruption(),
      progress: (done, operations) =>
        line.show(`${done} of ${seeds} seeds, ${formatCount(operations, 'operation')}`),
    }).finally(() => line.clear());
    const runMs = Math.round(performance.now() - beganMs);

    const subject = [
      '--protocol',
      protocol,
      ...protocolFlags(protocol, protocolOptions),
      ...(feature ? ['--feature', feature] : []),
      ...(mutant ? ['--mutant', mutant] : []),
      ...(nodes ? ['--nodes', String(nodes)] : []),
      ...faultWords(faults),
    ];
    const replay = (failed: number) =>
      shellCommand('floe', 'stress', ...subject, '--seed', String(failed), '--seeds', '1');
    const failures = outcome.failures.map((failure) => ({
      ...failure,
      replay: replay(failure.seed),
    }));
    const verdict = failures.length > 0 ? 'fail' : 'pass';
    if (flags.json) {
      const config = {
        protocol,
        ...inCamelCase(protocolOptions),
        feature,
        mutant: mutant ?? null,
        seed,
        nodes: nodes ?? null,
        faults,
      };
      console.log(JSON.stringify({ schema: 1, verdict, config, ...outcome, failures, runMs }));
    } else {
      console.log(
        `${verdict.toUpperCase()} ${describeProtocol(machine)}${feature ? ` and ${feature}` : ''}${mutant ? ` with ${mutant}` : ''}: ${totals(outcome, seed, runMs)}`,
      );
      for (const { seed, message, shrunk, replay } of failures) {
        console.log(
          [
            `  Seed ${seed}: ${message}.`,
            `Shrunk to ${shrunk.join('\n      ')}`,
            `Replay: ${replay}`,
          ].join('\n    '),
        );
      }
      for (const { kind, count } of outcome.faults)
        console.log(`  ${kind} struck ${formatCount(count, 'time')}.`);
      if (verdict === 'pass') console.log(coverage(outcome));
    }
    return ExitStatus[verdict];
  },
};

function readMachine(flags: Flags) {
  const given = integerIn(flags, 'nodes', 2, 16);
  const faults = faultsForCheck(flags, given ?? NODES_FOR_NAMED_FAULTS);
  if (faults.some(({ kind }) => kind === 'node-crash')) {
    throw new InputError(
      '--fault node-crash: stress heals every fault, and a crash cannot be healed',
    );
  }
  const namesParts = faults.some(
    ({ link, router, node, nodes }) => link ?? router ?? node ?? nodes,
  );
  return { nodes: given ?? (namesParts ? NODES_FOR_NAMED_FAULTS : undefined), faults };
}

function totals({ seeds, operations }: StressOutcome, firstSeed: number, runMs: number): string {
  const rate = Math.round((1000 * operations) / Math.max(runMs, 1)).toLocaleString('en-US');
  return `${formatCount(seeds, 'seed')} from ${firstSeed}, ${formatCount(operations, 'operation')} (${rate} a second)`;
}

function coverage({ cells, unreached }: StressOutcome): string {
  if (unreached.length === 0) return `  All ${cells} cells that the tables allow were reached.`;
  return [
    `  ${unreached.length} of the ${cells} cells that the tables allow were never reached:`,
    ...unreached,
  ].join('\n    ');
}
