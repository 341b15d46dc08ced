import type { Host, Protocol, ProtocolSettings } from '../protocol.ts';
import { DdmController, type Saved } from './controller.ts';
import type { Design, Tables } from './design.ts';
import { directoryAboveTable } from './directory-above-table.ts';
import { directoryBelowTable } from './directory-below-table.ts';
import { leafTable } from './leaf-table.ts';
import { memoryTable } from './memory-table.ts';
import { downward, fromLeaf, toLeaf, upward } from './messages.ts';
import { mutants } from './mutants.ts';
import { topTable } from './top.ts';

const tables: Tables = {
  memory: memoryTable,
  below: directoryBelowTable,
  above: directoryAboveTable,
  top: topTable,
  leaf: leafTable,
};

const options = {
  fanout: { description: 'Subsystems on each bus', least: 2, most: 256, default: 4 },
  acknowledge: {
    description: 'Whether a write waits for the other copies to go, or goes on early',
    choices: ['strict', 'early'],
    default: 'strict',
  },
  split: {
    description: 'Buses side by side, each with its share of the sets',
    least: 1,
    most: 16,
    default: 1,
  },
  'directory-ways': {
    description: "Entries in a directory's set, or 0 for as many as it needs",
    least: 0,
    most: 65536,
    default: 0,
  },
  'inject-limit': {
    description: 'Refusals that an evicted item may meet before it goes to the backing store',
    least: 0,
    most: 64,
    default: 3,
  },
} as const;

function ddmWith(settings: ProtocolSettings): Protocol<Saved> {
  const valueOf = (name: keyof typeof options) => settings[name] ?? options[name].default;
  const design: Omit<Design, 'tables'> = {
    fanout: Number(valueOf('fanout')),
    split: Number(valueOf('split')),
    strict: valueOf('acknowledge') === 'strict',
    directoryWays: Number(valueOf('directory-ways')) || Infinity,
    injectLimit: Number(valueOf('inject-limit')),
  };
  const builtFrom = (own: Tables) => ({
    tables: [own.memory, own.below, own.above, own.top, own.leaf],
    createController: (host: Host, saved?: Saved) =>
      new DdmController(host, { ...design, tables: own }, saved),
  });
  return {
    name: 'ddm',
    description: 'The Data Diffusion Machine: a tree of buses and directories, and no homes',
    order: 'pair',
    anonymous: true,
    linearizable: design.strict,
    messages: { ...fromLeaf, ...toLeaf, ...upward, ...downward },
    promptKinds: ['Copy', 'OnlyCopy', 'Grant', 'Go'],
    fetchAheadBlocks: 1,
    features: ['columns'],
    ...builtFrom(tables),
    mutants: mutants.map(({ plant, ...mutant }) => ({ ...mutant, ...builtFrom(plant(tables)) })),
    checkSize: { nodes: 4, blocks: 1, settings: { fanout: 2 } },
    options,
    with: ddmWith,
    objectionTo: () =>
      design.split > 1 && !design.strict
        ? '--split needs --acknowledge strict: with early, a later write could overtake an erase on another bus'
        : undefined,
    storage: (geometry) => ({
      geometry,
      frames: geometry.sets * geometry.ways,
      capacity: Infinity,
    }),
    counters: {
      busTransactions: 'bus transactions',
      spreadErases: 'erases sent down',
      combinedReads: 'combined reads',
      retries: 'retries',
      directoryEvictions: 'directory evictions',
      storeReads: 'reads of the backing store',
      storeWrites: 'writes to the backing store',
    },
  };
}

export const ddm = ddmWith({});
