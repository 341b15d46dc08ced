/** The Data Diffusion Machine's bounds, counted on whole nodes and the network. */
import { protocolNamed, type Protocol } from '@floe/coherence';
import { runScripts, type Instruction } from '@floe/sim';
import { group, type Figure } from '../figure.ts';
import { hagersten } from '../sources.ts';

/** Long enough for the machine to come to rest between one access and the next. */
const GAP_NS = 1e6;

type Access = readonly [node: number, kind: 'read' | 'write'];

/** The transactions on the accesses' own paths, which leaves out erases that spread down. */
function transactionsOf(levels: number, accesses: readonly Access[]): number {
  const ddm = protocolNamed('ddm', null, { fanout: 2, acknowledge: 'early' });
  const counters: Record<string, number>[] = [];
  const protocol: Protocol = {
    ...ddm,
    createController(host) {
      counters.push(host.counters);
      return ddm.createController(host);
    },
  };
  const nodes = 2 ** levels;
  const scripts = Array.from({ length: nodes }, (): Instruction[] => []);
  const lastTurns = scripts.map(() => 0);
  accesses.forEach(([node, kind], turn) => {
    const pauseNs = (turn - lastTurns[node]!) * GAP_NS;
    lastTurns[node] = turn;
    scripts[node]!.push({ kind, pauseNs, block: 0, word: 0, value: turn + 1 });
  });
  const { problem } = runScripts(protocol, {
    seed: 0,
    geometry: { nodes, sets: 1, ways: 1 },
    blockBytes: 32,
    buffers: 256,
    longestDelayNs: 0,
    faults: [],
    scripts,
  });
  if (problem !== undefined) throw new Error(problem);
  return counters.reduce((sum, each) => sum + each.busTransactions! - each.spreadErases!, 0);
}

/** Node 0 writes an item, and each other node in turn reads and then writes it. */
function worstCases(levels: number): { read: number; upgrade: number } {
  const written = transactionsOf(levels, [[0, 'write']]);
  const worst = { read: 0, upgrade: 0 };
  for (let node = 1; node < 2 ** levels; node++) {
    const shared: Access[] = [
      [0, 'write'],
      [node, 'read'],
    ];
    const read = transactionsOf(levels, shared);
    const upgraded = transactionsOf(levels, [...shared, [node, 'write']]);
    worst.read = Math.max(worst.read, read - written);
    worst.upgrade = Math.max(worst.upgrade, upgraded - read);
  }
  return worst;
}

const bound = (description: string, published: number): Figure => ({
  description,
  source: hagersten('section 7'),
  published,
  unit: 'transactions',
  tolerance: { absolute: 0 },
  basis: 'predicted',
});

const read = (levels: number) =>
  bound(`The longest read on ${levels} levels of buses, 4N − 2`, 4 * levels - 2);
const upgrade = (levels: number) =>
  bound(`The longest upgrade on ${levels} levels of buses, 2N`, 2 * levels);

export const ddmBounds = group({
  figures: {
    'ddm.read.2': read(2),
    'ddm.read.3': read(3),
    'ddm.read.4': read(4),
    'ddm.upgrade.2': upgrade(2),
    'ddm.upgrade.3': upgrade(3),
    'ddm.upgrade.4': upgrade(4),
  },

  measure() {
    const [two, three, four] = [worstCases(2), worstCases(3), worstCases(4)];
    return {
      'ddm.read.2': two.read,
      'ddm.read.3': three.read,
      'ddm.read.4': four.read,
      'ddm.upgrade.2': two.upgrade,
      'ddm.upgrade.3': three.upgrade,
      'ddm.upgrade.4': four.upgrade,
    };
  },
});
