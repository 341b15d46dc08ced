/** Works out what `floe check` has been asked to explore. */
import {
  configure,
  formatCount,
  inCamelCase,
  InputError,
  PROTOCOL_OPTIONS,
  protocolFlags,
  protocolNamed,
  readSettings,
  storageOf,
  type Protocol,
  type Settings,
} from '@floe/machine';
import {
  explore,
  models,
  ModelSpace,
  search,
  type Exploration,
  type Limits,
} from '@floe/verify/check';
import {
  featureIn,
  givenIn,
  integerIn,
  mutantAmong,
  mutantIn,
  textOf,
  type Flags,
} from './flags.ts';

const CURIOUS_SIZE: Protocol['checkSize'] = { nodes: 3, blocks: 1, curious: true };

export interface Subject {
  name: string;
  size: string;
  /** As the JSON has it. */
  config: { mutant: string | null } & Record<string, unknown>;
  explore(limits: Limits): Promise<Exploration>;
}

export function subjectIn(flags: Flags): Subject {
  const given = readSettings(givenIn(flags, PROTOCOL_OPTIONS));
  const { protocol } = configure(given);
  const feature = featureIn(flags, protocol);
  if (feature === 'columns')
    throw new InputError(
      '--feature columns: they only narrow the choice of a victim, and "floe check" tries every victim already; use "floe stress"',
    );
  return (feature ?? protocol) in models
    ? modelSubject(flags, protocol, feature)
    : protocolSubject(flags, given, feature);
}

function modelSubject(flags: Flags, protocol: string, feature: string | undefined): Subject {
  const name = feature ?? protocol;
  const checkable = models[name]!;
  for (const option of ['sets', 'ways'])
    if (textOf(flags, option)) throw new InputError(`--${option} means nothing for ${name}`);
  const mutant = mutantAmong(flags, checkable.mutants);
  const nodes = integerIn(flags, 'nodes', 2, 4) ?? checkable.checkSize.nodes;
  const blocks = integerIn(flags, 'blocks', 1, 3) ?? checkable.checkSize.blocks;
  return {
    name,
    size: `${formatCount(nodes, 'node')}, ${formatCount(blocks, checkable.unit)}`,
    config: { protocol, feature, mutant: mutant ?? null, nodes, blocks },
    explore: (limits) => search(new ModelSpace(checkable.build({ nodes, blocks, mutant })), limits),
  };
}

function protocolSubject(flags: Flags, given: Settings, feature: string | undefined): Subject {
  const { protocol: name, protocolOptions } = configure(given);
  const mutant = mutantIn(flags, name);
  const suited = Object.entries(protocolNamed(name, mutant).checkSize.settings ?? {});
  const settings = {
    ...protocolOptions,
    ...Object.fromEntries(suited.filter(([option]) => !given.forProtocol?.[option])),
  };
  const protocol = protocolNamed(name, mutant, settings);
  const checkSize = feature && !protocol.checkSize.curious ? CURIOUS_SIZE : protocol.checkSize;
  const { curious } = checkSize;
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
  const { geometry } = storageWith(asked);
  return {
    name: [name, ...protocolFlags(name, settings), ...(curious ? ['and curiosity'] : [])].join(' '),
    size: `${formatCount(nodes, 'node')}, ${formatCount(blocks, 'block')}, ${formatCount(geometry.sets, 'set')} of ${formatCount(geometry.ways, 'frame')}`,
    config: {
      protocol: name,
      ...(curious && { feature: 'curiosity' }),
      ...inCamelCase(settings),
      mutant: mutant ?? null,
      blocks,
      ...geometry,
    },
    explore: (limits) => explore({ protocol, blocks, curious, ...geometry, ...limits }),
  };
}
