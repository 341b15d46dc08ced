/** The machine's options, read the same way from flags and from files. */
import { randomInt } from 'node:crypto';
import { protocols, SCHEDULING_POLICIES } from '@floe/coherence';
import { MIN_BUFFERS } from '@floe/fabric';
import { DELIVERIES } from '@floe/processor';
import {
  BLOCK_BYTES,
  DEEP_BUFFERS,
  ENGINES,
  LIMITS,
  protocolOf,
  RECENCIES,
  type Config,
} from '../config.ts';
import { costNames, defaultCosts, type Costs } from '../costs.ts';
import { dataflowOptions, NOT_FOR_DATAFLOW } from './dataflow-options.ts';
import { at, canonical, InputError, oneOf, quoted } from './input-error.ts';
import {
  describeProtocolOption,
  protocolFlags,
  protocolOptionNames,
  readProtocolOptions,
  type GivenToProtocol,
} from './protocol-options.ts';
import {
  parseBytes,
  parseDurationMs,
  parseFraction,
  parseInteger,
  parseNumber,
} from './quantities.ts';

/** Some of a configuration. */
export type Settings = Partial<Omit<Config, 'costs' | 'protocolOptions'>> & {
  costs?: Partial<Costs>;
  forProtocol?: GivenToProtocol;
};

const PROGRAM_KINDS = { tasks: 'a program of tasks', dataflow: 'a dataflow program' };

export type ProgramKind = 'threads' | keyof typeof PROGRAM_KINDS;

export interface Option {
  /** Only this kind of program takes it, and has it in its configuration. It needs a default. */
  appliesTo?: keyof typeof PROGRAM_KINDS;
  description: string;
  default?: string;
  /** Whether giving it again adds to it, as opposed to replacing it. */
  repeats?: boolean;
  read(text: string, where: string): Settings;
}

const protocolNames = protocols.map((protocol) => protocol.name);

const common = {
  nodes: {
    description: `How many nodes, 1 to ${LIMITS.nodes}`,
    default: '4',
    read: (text) => ({ nodes: parseInteger(text, 1, LIMITS.nodes) }),
  },
  protocol: {
    description: `The coherence protocol: ${protocolNames.join(', ')}`,
    default: 'coma-f',
    read: (text) => ({ protocol: oneOf(text, protocolNames) }),
  },
  engine: {
    description: 'cluster (real processes and sockets) or sim (deterministic)',
    default: 'cluster',
    read: (text) => ({ engine: oneOf(text, ENGINES) }),
  },
  'block-size': {
    description: `Bytes in a block, a power of two from ${BLOCK_BYTES[0]} to ${BLOCK_BYTES.at(-1)}`,
    default: '1024',
    read: (text) => ({ blockSize: parseBlockBytes(text) }),
  },
  'am-size': {
    description: 'Attraction memory per node',
    default: '256MiB',
    read: (text) => ({ amSize: parseBytes(text), pressure: null }),
  },
  pressure: {
    description: 'Size the attraction memories so that shared data fills this much: 0.8 or 80%',
    read: (text) => ({ pressure: parsePressure(text), amSize: null }),
  },
  ways: {
    description: 'Associativity of the attraction memories',
    default: '8',
    read: (text) => ({ ways: parseInteger(text, 1, LIMITS.ways) }),
  },
  columns: {
    description: 'Grant the program only so many of the ways, from way 0',
    read: (text) => ({ columns: parseInteger(text, 1, LIMITS.ways) }),
  },
  recency: {
    description: 'How replacement learns what is in use: sampled, or exact (true LRU, slower)',
    default: 'sampled',
    read: (text) => ({ recency: oneOf(text, RECENCIES) }),
  },
  'read-ahead': {
    description: `On a miss that follows on from a block in hand, fetch this many blocks, 0 to ${LIMITS.readAhead}`,
    default: '0',
    read: (text) => ({ readAhead: parseInteger(text, 0, LIMITS.readAhead) }),
  },
  delivery: {
    description: 'How active messages reach their handlers: poll, interrupt or fast (interrupt)',
    default: 'fast',
    read: (text) => ({ delivery: oneOf(text, DELIVERIES) }),
  },
  squash: {
    description: "Undo this share of the active messages' handlers, and run them again: 0.2 or 20%",
    default: '0',
    read: (text) => ({ squash: parseSquash(text) }),
  },
  scheduling: {
    appliesTo: 'tasks',
    description: `Where the frames of tasks go: ${SCHEDULING_POLICIES.join(', ')}`,
    default: 'sdaarc',
    read: (text) => ({ scheduling: oneOf(text, SCHEDULING_POLICIES) }),
  },
  'shed-above': {
    appliesTo: 'tasks',
    description: 'A node with more ready tasks than this gives some away',
    default: '8',
    read: (text) => ({ shedAbove: parseInteger(text, 0, LIMITS.shedAbove) }),
  },
  buffers: {
    description: `Packet buffers per router input; the chip has 3, and deep is ${DEEP_BUFFERS}`,
    default: 'deep',
    read: (text) => ({
      buffers:
        canonical(text) === 'deep' ? DEEP_BUFFERS : parseInteger(text, MIN_BUFFERS, LIMITS.buffers),
    }),
  },
  'router-processes': {
    description: 'The most processes that the switches are spread over, under cluster',
    default: '20',
    read: (text) => ({ routerProcesses: parseInteger(text, 1, LIMITS.routerProcesses) }),
  },
  cost: {
    description: 'name=value changes one cost of the timing model (see floe list); repeats',
    repeats: true,
    read: (text) => ({ costs: parseCost(text) }),
  },
  seed: {
    description: 'Decides all that is random; one is drawn and reported if none is given',
    read: (text) => ({ seed: parseInteger(text, 0, Number.MAX_SAFE_INTEGER) }),
  },
  timeout: {
    description: 'Abort a program that runs for longer, in wall time: 500ms, 30s, 2m',
    read: (text) => ({ timeoutMs: canonical(text) === 'none' ? null : parseTimeoutMs(text) }),
  },
  'unreachable-after': {
    description: 'Abort when a node has not answered for this long',
    default: '10s',
    read: (text) => ({ unreachableAfterMs: parseTimeoutMs(text) }),
  },
} satisfies Record<string, Option>;

export const options: Readonly<Record<string, Option>> = {
  ...common,
  ...dataflowOptions,
  ...Object.fromEntries(
    protocolOptionNames.map((name): [string, Option] => [
      name,
      {
        description: describeProtocolOption(name),
        read: (text, where) => ({ forProtocol: { [name]: { text, where } } }),
      },
    ]),
  ),
};

export const optionNames = Object.keys(options);
/** All that choose a protocol and set it up. */
export const PROTOCOL_OPTIONS = ['protocol', ...protocolOptionNames];

/** One option as the user gave it, and where: `--nodes`, or `machine.yaml:3: nodes`. */
export interface Given {
  name: string;
  text: string;
  where: string;
}

/** Reads the options from one source, such as a file or the command line. */
export function readSettings(given: readonly Given[]): Settings {
  const [size, pressure] = ['am-size', 'pressure'].map((name) =>
    given.find((option) => option.name === name),
  );
  if (size && pressure) {
    throw new InputError(
      `${pressure.where}: pressure and am-size both set the memory's size; give one`,
    );
  }
  return merge(
    given.map(({ name, text, where }) => at(where, () => options[name]!.read(text, where))),
  );
}

/** Fills in the defaults. Later settings override earlier ones. */
export function configure(...layers: Settings[]): Config {
  const defaults = Object.values(options).flatMap((option) =>
    option.appliesTo ? [] : defaultOf(option),
  );
  const rest = { costs: defaultCosts, seed: randomInt(1_000_000), timeoutMs: null, faults: [] };
  const { forProtocol = {}, ...merged } = merge([...defaults, rest, ...layers]);
  const protocolOptions = readProtocolOptions(merged.protocol!, forProtocol);
  const config = { ...merged, protocolOptions } as Config;
  refuseIgnored(config);
  checkGrant(config);
  return config;
}

/** Fills in the defaults of the options that this kind of program takes, and refuses the others. */
export function forProgram(config: Config, kind: ProgramKind): Config {
  if (kind === 'dataflow') refuseChosen(config, NOT_FOR_DATAFLOW, PROGRAM_KINDS.dataflow);
  let whole = config;
  for (const [name, option] of Object.entries(options)) {
    const { appliesTo } = option;
    if (appliesTo === kind) whole = { ...defaultOf(option), ...whole };
    else if (appliesTo && Object.keys(defaultOf(option)).some((key) => key in config))
      throw new InputError(`--${name} is only for ${PROGRAM_KINDS[appliesTo]}`);
  }
  return whole;
}

const defaultOf = (option: Option): Settings =>
  option.default === undefined ? {} : option.read(option.default, 'the default');

/** Options for one protocol are forgotten when a later layer chooses another. */
function merge(layers: Settings[]): Settings {
  return layers.reduce((all, next) => {
    const switches = next.protocol && all.protocol && next.protocol !== all.protocol;
    const forProtocol = { ...(switches ? {} : all.forProtocol), ...next.forProtocol };
    const merged: Settings = {
      ...all,
      ...next,
      costs: { ...all.costs, ...next.costs },
      forProtocol,
    };
    if (Object.keys(forProtocol).length === 0) delete merged.forProtocol;
    return merged;
  }, {});
}

function refuseIgnored(config: Config): void {
  const protocol = protocolOf(config);
  const ignored = [
    ...(protocol.ignores ?? []),
    ...(protocol.fetchAheadBlocks < 2 ? ['read-ahead'] : []),
  ];
  refuseChosen(config, ignored, describeProtocol(config));
}

/** A saved result lists every option, so one that has its default is let through. */
function refuseChosen(config: Config, names: readonly string[], subject: string): void {
  for (const name of names) {
    const [key, value] = Object.entries(defaultOf(options[name]!))[0] ?? [name, undefined];
    // Choosing a pressure clears the size, which is not asking for one.
    const actual = config[key as keyof Config];
    if (actual === value || actual === null) continue;
    throw new InputError(`--${name} means nothing for ${subject}`);
  }
}

function checkGrant(config: Config): void {
  if (config.columns === undefined) return;
  if (!protocolOf(config).features?.includes('columns'))
    throw new InputError(`--columns means nothing for ${describeProtocol(config)}`);
  if (config.columns > config.ways)
    throw new InputError(`--columns cannot be more than --ways, which is ${config.ways}`);
}

/** As one would ask for it: `vsr --replacement none`. */
export const describeProtocol = ({ protocol, protocolOptions }: Config): string =>
  [protocol, ...protocolFlags(protocol, protocolOptions)].join(' ');

function parseBlockBytes(text: string): number {
  const bytes = parseBytes(text);
  if (BLOCK_BYTES.includes(bytes)) return bytes;
  throw new InputError(
    `${quoted(text)} is not a power of two from ${BLOCK_BYTES[0]} to ${BLOCK_BYTES.at(-1)}`,
  );
}

function parsePressure(text: string): number {
  const pressure = parseFraction(text);
  if (pressure > 0 && pressure < 1) return pressure;
  throw new InputError(
    `${quoted(text)} is not above 0 and below 1: evicted blocks need spare frames`,
  );
}

function parseSquash(text: string): number {
  const share = parseFraction(text);
  if (share >= 0 && share <= LIMITS.squash) return share;
  throw new InputError(
    `${quoted(text)} is not from 0 to ${LIMITS.squash}: some handlers must commit`,
  );
}

function parseTimeoutMs(text: string): number {
  const ms = parseDurationMs(text);
  if (ms > 0) return ms;
  throw new InputError('a time-out must be longer than 0');
}

function parseCost(text: string): Partial<Costs> {
  const [, name, amount] = /^([^=]*)=(.*)$/.exec(text) ?? [];
  if (name === undefined || amount === undefined) {
    throw new InputError(`${quoted(text)} is not name=value, such as hop=200`);
  }
  const cost = oneOf(name, costNames, 'cost');
  const value = parseNumber(amount);
  if (value < 0 || value > LIMITS.cost)
    throw new InputError(`${cost} must be from 0 to ${LIMITS.cost}`);
  return { [cost]: value };
}
