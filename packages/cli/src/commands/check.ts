import { at, formatBytes, formatCount, parseBytes, PROTOCOL_OPTIONS } from '@floe/machine';
import type { Exploration } from '@floe/verify/check';
import { subjectIn } from '../check-subject.ts';
import type { Command } from '../command.ts';
import { ExitStatus } from '../exit-status.ts';
import {
  featureFlag,
  integerIn,
  jsonFlag,
  machineFlags,
  mutantFlag,
  textFlag,
  textOf,
} from '../flags.ts';
import { interruption } from '../interruption.ts';
import { ProgressLine } from '../progress-line.ts';

const DEFAULT_STATES = 50_000_000;
const DEFAULT_MEMORY = '4GiB';

export const check: Command = {
  usage: 'check',
  description: 'Explore every state of a protocol on a small machine',

  declare: (parser) =>
    parser
      .options({
        ...machineFlags(PROTOCOL_OPTIONS),
        feature: featureFlag,
        mutant: mutantFlag,
        nodes: textFlag('How many nodes, 2 to 4', 'what suits the protocol'),
        blocks: textFlag('How many blocks, 1 to 3', 'what suits the protocol'),
        sets: textFlag('Sets, each with a home of its own, 1 to 3', '1'),
        ways: textFlag('Frames in a set on each node, 1 to 3', 'the fewest that fit'),
        'max-states': textFlag('Stop after finding this many states', String(DEFAULT_STATES)),
        'max-memory': textFlag('Stop on using this much memory', DEFAULT_MEMORY),
        json: jsonFlag,
      })
      .example('$0 check --nodes 4 --blocks 1', '')
      .example('$0 check --mutant stale-sharer', ''),

  async execute(flags) {
    const subject = subjectIn(flags);
    const { config } = subject;
    const maxStates = integerIn(flags, 'max-states', 1, 200_000_000) ?? DEFAULT_STATES;
    const memory = textOf(flags, 'max-memory') ?? DEFAULT_MEMORY;
    const maxMemoryBytes = at('--max-memory', () => parseBytes(memory));
    const line = new ProgressLine();
    const progress = (found: number, explored: number) =>
      line.show(
        `${formatCount(found, 'state')} found, ${(found - explored).toLocaleString('en-US')} still to explore`,
      );
    const exploration = await subject
      .explore({ maxStates, maxMemoryBytes, progress, signal: interruption() })
      .finally(() => line.clear());

    const { states, transitions, limit, counterexample } = exploration;
    const verdict = counterexample ? 'fail' : 'pass';
    if (flags.json) {
      const failure = {
        violation: counterexample?.violation ?? null,
        counterexample: counterexample?.steps ?? null,
      };
      const exhaustive = !limit && !counterexample;
      console.log(
        JSON.stringify({ schema: 1, verdict, config, states, transitions, exhaustive, ...failure }),
      );
    } else {
      console.log(
        `${verdict.toUpperCase()} ${subject.name}${config.mutant ? ` with ${config.mutant}` : ''}: ${subject.size}`,
      );
      console.log(
        findings(exploration, maxMemoryBytes)
          .map((text) => `  ${text}`)
          .join('\n'),
      );
    }
    return ExitStatus[verdict];
  },
};

function findings(
  { states, transitions, limit, counterexample }: Exploration,
  memoryBytes: number,
): string[] {
  const counts = `${formatCount(states, 'state')} and ${formatCount(transitions, 'transition')}`;
  if (counterexample) {
    const steps = counterexample.steps.map(
      (step, index) => `${String(index + 1).padStart(3)}. ${step}`,
    );
    return [
      `After ${counts}, the shortest way to fail is:`,
      ...steps,
      `Now ${counterexample.violation}.`,
    ];
  }
  if (!limit) return [`${counts}. The search was exhaustive.`];
  const cause =
    limit === 'states'
      ? '--max-states'
      : `its memory limit (--max-memory is ${formatBytes(memoryBytes)})`;
  return [`${counts}. The search was NOT exhaustive: it stopped at ${cause}.`];
}
