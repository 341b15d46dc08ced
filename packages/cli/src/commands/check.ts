import {
  at,
  configure,
  formatBytes,
  formatCount,
  InputError,
  parseBytes,
  protocolNamed,
  protocolFlags,
  PROTOCOL_OPTIONS,
  storageOf,
  inCamelCase,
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

const DEFAULT_STATES = 50_000_000;
const DEFAULT_MEMORY = '4GiB';

export const check: Command = {
  usage: 'check',
  description: 'Explore every state of a protocol on a small machine',

  declare: (parser) =>
    parser
      .options({
        ...machineFlags(PROTOCOL_OPTIONS),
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
    const { mutant, settings, ...request } = readRequest(flags);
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
      const config = {
        protocol: protocol.name,
        ...inCamelCase(settings),
        mutant: mutant ?? null,
        nodes,
        blocks,
        sets,
        ways,
      };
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
        `${[verdict.toUpperCase(), protocol.name, ...protocolFlags(protocol.name, settings)].join(' ')}${mutant ? ` with ${mutant}` : ''}: ${size}`,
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
  const given = readSettings(givenIn(flags, PROTOCOL_OPTIONS));
  const { protocol: name, protocolOptions } = configure(given);
  const mutant = mutantIn(flags, name);
  const suited = Object.entries(protocolNamed(name, mutant).checkSize.settings ?? {});
  const settings = {
    ...protocolOptions,
    ...Object.fromEntries(suited.filter(([option]) => !given.forProtocol?.[option])),
  };
  const protocol = protocolNamed(name, mutant, settings);
  const { checkSize } = protocol;
  const nodes = integerIn(flags, 'nodes', 2, 4) ?? checkSize.nodes;
  const blocks = integerIn(flags, 'blocks', 1, 3) ?? checkSize.blocks;
  const sets = integerIn(flags, 'sets', 1, 3) ?? checkSize.sets ?? 1;
  const objection = protocol.objectionTo?.({ nodes, blockBytes: 1 });
  if (objection !== undefined) throw new InputError(objection);
  const storageWith = (ways: number) =>
    storageOf(protocol, { nodes, sets, ways }, { blocks, blockBytes: 1 });
  const fewestWays = [1, 2].find((ways) => storageWith(ways).capacity >= blocks) ?? 3;
  const asked = integerIn(flags, 'ways', 1, 3) ?? Math.max(checkSize.ways ?? 1, fewestWays);
  if (asked < fewestWays)
    throw new InputError(
      `--ways: ${blocks} blocks and a spare frame need at least ${fewestWays} on ${nodes} nodes`,
    );
  const maxStates = integerIn(flags, 'max-states', 1, 200_000_000) ?? DEFAULT_STATES;
  const memory = textOf(flags, 'max-memory') ?? DEFAULT_MEMORY;
  return {
    protocol,
    mutant,
    settings,
    ...storageWith(asked).geometry,
    blocks,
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
