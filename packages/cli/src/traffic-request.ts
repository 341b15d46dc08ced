/** The flags of `floe traffic`, and the experiment that they ask for. */
import {
  at,
  configure,
  DEEP_BUFFERS,
  InputError,
  LIMITS,
  listed,
  oneOf,
  parseFraction,
  quoted,
  readSettings,
} from '@floe/machine';
import {
  isPacketSize,
  MAX_PACKET_BYTES,
  MIN_PACKET_BYTES,
  NETWORK_COSTS,
  networkNames,
  networks,
  patternNames,
  patterns,
  type NetworkName,
  type PatternName,
  type TrafficConfig,
} from '@floe/verify/traffic';
import { givenIn, integerIn, textFlag, textOf, textsOf, type Flags } from './flags.ts';

const DEFAULT = { nodes: 16, hotShare: 0.1, warmUp: 1000, window: 3000 };
const DEFAULT_LOADS = Array.from({ length: 10 }, (_, step) => (step + 1) / 10);
const MOST_LOADS = 100;
const SHORTEST_WINDOW = 100;
/** Nodes × packet times, for one load. It bounds the memory that the latencies take. */
const MOST_PACKETS = 10_000_000;
const LEAST_BYTE_NS = 0.001;
const PACKET_SIZES = `a multiple of 4 from ${MIN_PACKET_BYTES} to ${MAX_PACKET_BYTES}`;

export const trafficFlags = {
  network: textFlag('arctic (a fat tree) or parc (a butterfly)', 'arctic'),
  pattern: textFlag(`Who sends to whom: ${patternNames.join(', ')}`, 'uniform'),
  nodes: textFlag(
    `How many nodes, 2 to ${LIMITS.nodes}; for parc, a power of 4`,
    String(DEFAULT.nodes),
  ),
  load: textFlag(
    "Offered loads, as shares of a node's link: 0.2,0.4 or 20%,40%; repeats",
    '0.1 to 1, by 0.1',
  ),
  buffers: textFlag(
    `Packet buffers per switch input, up to ${DEEP_BUFFERS}, which is deep`,
    "the chip's own",
  ),
  'packet-size': textFlag(
    `For arctic, a packet's bytes with its header: ${PACKET_SIZES}`,
    String(MAX_PACKET_BYTES),
  ),
  cost: textFlag(`For arctic, name=value changes ${listed(NETWORK_COSTS, 'or')}, in ns; repeats`),
  'circuit-switched': textFlag('For parc, the share of packets that are circuit-switched', '0'),
  'hot-share': textFlag(
    'For hot-spot, the share of packets that are aimed at n0',
    String(DEFAULT.hotShare),
  ),
  'warm-up': textFlag('Packet times to run before measuring', String(DEFAULT.warmUp)),
  window: textFlag('Packet times to measure for', String(DEFAULT.window)),
  seed: textFlag('Decides all that is random; one is drawn and reported if none is given'),
};

export function readTrafficConfig(flags: Flags): TrafficConfig {
  const read = <Value>(name: string, parse: (text: string) => Value) => {
    const text = textOf(flags, name);
    return text === undefined ? undefined : at(`--${name}`, () => parse(text));
  };
  const network = read('network', (text) => oneOf(text, networkNames)) ?? 'arctic';
  const pattern = read('pattern', (text) => oneOf(text, patternNames)) ?? 'uniform';
  refuseWhatMeansNothing(flags, network, pattern);
  const nodes = readNodes(flags, network, pattern);
  return {
    network,
    pattern,
    nodes,
    loads: at('--load', () => parseLoads(textsOf(flags, 'load'))),
    buffers: readBuffers(flags, network),
    packetSize:
      networks[network].packetBytes ?? read('packet-size', parsePacketSize) ?? MAX_PACKET_BYTES,
    costs: network === 'arctic' ? readCosts(flags) : null,
    circuitSwitched: network === 'parc' ? (read('circuit-switched', parseFraction) ?? 0) : null,
    hotShare:
      pattern === 'hot-spot' ? (read('hot-share', parseFraction) ?? DEFAULT.hotShare) : null,
    ...readDurations(flags, nodes),
    seed: configure(readSettings(givenIn(flags, ['seed']))).seed,
  };
}

function refuseWhatMeansNothing(flags: Flags, network: NetworkName, pattern: PatternName): void {
  const refuse = (name: string, reason: string, remedy: string) => {
    if (flags[name] !== undefined)
      throw new InputError(`--${name}: ${reason}; leave it out, or use ${remedy}`);
  };
  if (network === 'parc') {
    const { packetBytes } = networks.parc;
    refuse('packet-size', `a PaRC packet is always ${packetBytes} bytes`, '--network arctic');
    refuse('cost', "the costs are Arctic's, and PaRC has its own timing", '--network arctic');
  } else {
    refuse('circuit-switched', 'only PaRC has circuit-switched packets', '--network parc');
  }
  if (pattern !== 'hot-spot')
    refuse('hot-share', `${pattern} traffic has no hot spot`, '--pattern hot-spot');
}

function readNodes(flags: Flags, network: NetworkName, pattern: PatternName): number {
  const nodes = integerIn(flags, 'nodes', 2, LIMITS.nodes) ?? DEFAULT.nodes;
  const demands = [
    { name: network, needs: networks[network].needs },
    { name: pattern, needs: patterns[pattern].needs },
  ];
  const unmet = (count: number) => demands.find(({ needs }) => needs?.isMetBy(count) === false);
  const problem = unmet(nodes);
  if (!problem) return nodes;
  const counts = Array.from({ length: LIMITS.nodes - 1 }, (_, index) => index + 2);
  const valid = counts.filter((count) => !unmet(count)).map(String);
  throw new InputError(
    `--nodes: ${problem.name} needs ${problem.needs!.description}, which ${nodes} is not; use ${listed(valid, 'or')}`,
  );
}

function parseLoads(lists: string[]): number[] {
  if (lists.length === 0) return DEFAULT_LOADS;
  const texts = lists.flatMap((list) => list.split(','));
  if (texts.length > MOST_LOADS) throw new InputError(`give at most ${MOST_LOADS} loads`);
  const loads = texts.map((text) => Number(parseFraction(text).toPrecision(12)));
  if (loads.includes(0))
    throw new InputError('a load must be above 0 and at most 1, as in 0.2,0.4 or 20%,40%');
  return [...new Set(loads)].sort((a, b) => a - b);
}

function readBuffers(flags: Flags, network: NetworkName): number {
  if (textOf(flags, 'buffers')?.toLowerCase() === 'deep') return DEEP_BUFFERS;
  const { least, onChip } = networks[network].buffers;
  return integerIn(flags, 'buffers', least, DEEP_BUFFERS) ?? onChip;
}

function parsePacketSize(text: string): number {
  const bytes = Number(text.replace(/b$/i, ''));
  if (isPacketSize(bytes)) return bytes;
  throw new InputError(`${quoted(text)} is not ${PACKET_SIZES}`);
}

function readCosts(flags: Flags): TrafficConfig['costs'] {
  for (const text of textsOf(flags, 'cost')) {
    const [name, amount] = text.split('=');
    if (amount !== undefined) at('--cost', () => oneOf(name!, NETWORK_COSTS, 'network cost'));
  }
  const { network, hop, byte } = configure(readSettings(givenIn(flags, ['cost']))).costs;
  if (byte >= LEAST_BYTE_NS) return { network, hop, byte };
  throw new InputError(
    `--cost: byte must be at least ${LEAST_BYTE_NS}, since a load is a share of the link's rate`,
  );
}

function readDurations(flags: Flags, nodes: number) {
  const warmUp = integerIn(flags, 'warm-up', 0, MOST_PACKETS) ?? DEFAULT.warmUp;
  const window = integerIn(flags, 'window', SHORTEST_WINDOW, MOST_PACKETS) ?? DEFAULT.window;
  const longest = Math.floor(MOST_PACKETS / nodes);
  if (warmUp + window <= longest) return { warmUp, window };
  throw new InputError(
    `--warm-up and --window: on ${nodes} nodes, they may add up to at most ${longest} packet times`,
  );
}
