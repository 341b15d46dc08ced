/** Single read misses under `start-ng`, on eight nodes with lines of 32 bytes. */
import { fileURLToPath } from 'node:url';
import { group, type Conditions, type Figure, type Params } from '../figure.ts';
import { angChiouArvind } from '../sources.ts';

/** The build puts the program in a file of its own. */
const PROGRAM = fileURLToPath(new URL('./miss.js', import.meta.url));
const LINE_BYTES = 32;
const source = angChiouArvind('figure 2');

/** Every leg is as long as the tree has: n7 is in the other half from n0 and n1. */
const MISSES = {
  l3Hit: { home: 7, displaced: true },
  localClean: { home: 0 },
  localDirty: { home: 0, owner: 7 },
  remoteClean: { home: 7 },
  dirtyAtHome: { home: 7, owner: 7 },
  dirtyElsewhere: { home: 7, owner: 1 },
} satisfies Record<string, Params>;

/** In a processor's cache of one line, the next line displaces the first. */
const ONE_LINE = { 'cache-size': { text: String(LINE_BYTES), where: '--cache-size' } };

/** What the miss adds to a hit, in cycles. */
async function penaltyOf(conditions: Conditions, miss: keyof typeof MISSES): Promise<number> {
  const costs = { ...conditions.costs, hit: 0, loop: 0 };
  const forProtocol = miss === 'l3Hit' ? ONE_LINE : {};
  const settings = { protocol: 'start-ng', nodes: 8, blockSize: LINE_BYTES, costs, forProtocol };
  return (await conditions.run(PROGRAM, settings, MISSES[miss])).time.modelledNs / costs.cycle;
}

const dearer = (description: string, published: number): Figure => ({
  description,
  source,
  published: Number(published.toFixed(2)),
  unit: 'times',
  tolerance: 'claim',
  basis: 'predicted',
});

const ratio = (more: number, less: number) => ({ value: more / less, holds: more > less });

export const startNgRanking = group({
  figures: {
    'start-ng.rank.remote': dearer('A clean remote miss costs more than a local one', 699 / 199),
    'start-ng.rank.dirty-home': dearer('It costs more if the line is dirty at home', 786 / 699),
    'start-ng.rank.dirty-third': dearer('And more again if dirty at a third site', 1219 / 786),
  },

  async measure(conditions) {
    const local = await penaltyOf(conditions, 'localClean');
    const remote = await penaltyOf(conditions, 'remoteClean');
    const atHome = await penaltyOf(conditions, 'dirtyAtHome');
    const elsewhere = await penaltyOf(conditions, 'dirtyElsewhere');
    return {
      'start-ng.rank.remote': ratio(remote, local),
      'start-ng.rank.dirty-home': ratio(atHome, remote),
      'start-ng.rank.dirty-third': ratio(elsewhere, atHome),
    };
  },
});

const penalty = (description: string, published: number): Figure => ({
  description,
  source,
  published,
  unit: 'cycles',
  tolerance: { percent: 10 },
  basis: 'predicted',
});

/** The memo gives no costs of single steps, and with StarT-Voyager's these totals are not met. */
export const startNgPenalties = group({
  full: true,
  figures: {
    'start-ng.miss.l3-hit': { ...penalty('Remote home, hit in the L3', 157), basis: 'calibrated' },
    'start-ng.miss.local-clean': penalty('Local home, clean', 199),
    'start-ng.miss.local-dirty': penalty('Local home, dirty at another site', 692),
    'start-ng.miss.remote-clean': penalty('Remote home, clean', 699),
    'start-ng.miss.dirty-home': penalty('Remote home, dirty at home', 786),
    'start-ng.miss.dirty-third': penalty('Remote home, dirty at a third site', 1219),
  },

  measure: async (conditions) => ({
    'start-ng.miss.l3-hit': await penaltyOf(conditions, 'l3Hit'),
    'start-ng.miss.local-clean': await penaltyOf(conditions, 'localClean'),
    'start-ng.miss.local-dirty': await penaltyOf(conditions, 'localDirty'),
    'start-ng.miss.remote-clean': await penaltyOf(conditions, 'remoteClean'),
    'start-ng.miss.dirty-home': await penaltyOf(conditions, 'dirtyAtHome'),
    'start-ng.miss.dirty-third': await penaltyOf(conditions, 'dirtyElsewhere'),
  }),
});
