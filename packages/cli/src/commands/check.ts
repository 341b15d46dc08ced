import {
  at,
  configure,
  formatBytes,
  formatCount,
  InputError,
  parseBytes,
  protocolNamed,
  readSettings,
} from '@floe/machine';
import { explore, type Exploration } from '@floe/verify/check';
import type { Command } from '../command.ts';
import { ExitStatus } from '../exit-status.ts';
import {
  givenIn,
  integerIn,
  jsonFlag,
  machineFlags,
  mutantFlag,
  mutantIn,
  textFlag,
  textOf,
  type Flags,
} from '../flags.ts';
import { interruption } from '../interruption.ts';
import { ProgressLine } from '../progress-line.ts';

const DEFAULT_STATES = 20_000_000;
const DEFAULT_MEMORY = '4GiB';

export const check: Command = {
  usage: 'check',
  description: 'Explore every state of a protocol on a small machine',

  declare: (parser) =>
    parser
      .options({
        ...machineFlags(['protocol']),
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
    const { mutant, ...request } = readRequest(flags);
    const { protocol, nodes, blocks, sets, ways } = request;
    const line = new ProgressLine();
    const progress = (found: number, explored: number) =>
      line.show(
        `${formatCount(found, 'state')} found, ${(found - explored).toLocaleString('en-US')} still to explore`,
      );
    const exploration = await explore({ ...request, progress, signal: interruption() }).finally(
      () => line.clear(),
    );

    const { states, transitions, limit, counterexample } = exploration;
    const verdict = counterexample ? 'fail' : 'pass';
    if (flags.json) {
      const config = { protocol: protocol.name, mutant: mutant ?? null, nodes, blocks, sets, ways };
      const failure = {
        violation: counterexample?.violation ?? null,
        counterexample: counterexample?.steps ?? null,
      };
      const exhaustive = !limit && !counterexample;
      console.log(
        JSON.stringify({ schema: 1, verdict, config, states, transitions, exhaustive, ...failure }),
      );
    } else {
      const size = `${formatCount(nodes, 'node')}, ${formatCount(blocks, 'block')}, ${formatCount(sets, 'set')} of ${formatCount(ways, 'frame')}`;
      console.log(
        `${verdict.toUpperCase()} ${protocol.name}${mutant ? ` with ${mutant}` : ''}: ${size}`,
      );
      console.log(
        findings(exploration, request.maxMemoryBytes)
          .map((text) => `  ${text}`)
          .join('\n'),
      );
    }
    return ExitStatus[verdict];
  },
};

function readRequest(flags: Flags) {
  const name = configure(readSettings(givenIn(flags, ['protocol']))).protocol;
  const mutant = mutantIn(flags, name);
  const protocol = protocolNamed(name, mutant);
  const nodes = integerIn(flags, 'nodes', 2, 4) ?? protocol.checkSize.nodes;
  const blocks = integerIn(flags, 'blocks', 1, 3) ?? protocol.checkSize.blocks;
  const sets = integerIn(flags, 'sets', 1, 3) ?? 1;
  const fewestWays = Math.ceil((Math.ceil(blocks / sets) + 1) / nodes);
  const ways = integerIn(flags, 'ways', 1, 3) ?? fewestWays;
  if (ways < fewestWays)
    throw new InputError(
      `--ways: ${blocks} blocks and a spare frame need at least ${fewestWays} on ${nodes} nodes`,
    );
  const maxStates = integerIn(flags, 'max-states', 1, 200_000_000) ?? DEFAULT_STATES;
  const memory = textOf(flags, 'max-memory') ?? DEFAULT_MEMORY;
  return {
    protocol,
    mutant,
    nodes,
    blocks,
    sets,
    ways,
    maxStates,
    maxMemoryBytes: at('--max-memory', () => parseBytes(memory)),
  };
}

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
