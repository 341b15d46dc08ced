import type { Host, Protocol } from '../protocol.ts';
import { PhdController, type Saved } from './controller.ts';
import { directoryTable } from './directory-table.ts';
import { InlineSteps } from './inline-steps.ts';
import { leafTable } from './leaf-table.ts';
import { toDirectory, toLeaf } from './messages.ts';
import { mutants, type Changes } from './mutants.ts';

const FANOUT = 4;

function phdWith(fanout: number, localSteps: string): Protocol<Saved> {
  const builtFrom = ({ leaf = leafTable, directory = directoryTable, circulates }: Changes) => ({
    tables: [leaf, directory],
    createController(host: Host, saved?: Saved) {
      const create = (own: Host) => new PhdController(own, fanout, { leaf, directory }, saved);
      return localSteps === 'inline' && !circulates ? new InlineSteps(host, create) : create(host);
    },
  });
  return {
    name: 'phd',
    description: 'Hierarchical directories, spread over the nodes, with read combining',
    order: 'pair',
    messages: { ...toDirectory, ...toLeaf },
    fetchAheadBlocks: 16,
    features: ['columns'],
    offersTestAndSet: true,
    backlog: 1,
    // The explorer still ends a served access at once.
    promptKinds: [],
    ...builtFrom({}),
    mutants: mutants.map(({ name, description, ...changes }) => ({
      name,
      description,
      ...builtFrom(changes),
    })),
    checkSize: { nodes: 3, blocks: 1, settings: { fanout: 2 } },
    options: {
      fanout: { description: 'Children of each directory', least: 2, most: 256, default: FANOUT },
      'local-steps': {
        description:
          'Whether a message from a node to itself is handled at once, or goes through the NIU',
        choices: ['inline', 'queued'],
        default: 'inline',
      },
    },
    with: (settings) => phdWith(Number(settings.fanout), String(settings['local-steps'])),
    // Overflow memory takes whatever the frames cannot.
    storage: (geometry) => ({
      geometry,
      frames: geometry.sets * geometry.ways,
      capacity: Infinity,
    }),
    counters: {
      selfAddressed: 'messages that stayed in their node',
      combinedReads: 'reads combined',
      redirectedReads: 'reads redirected',
      failedTests: 'test-and-sets that failed without a write',
      nullWrites: 'null writes',
      entriesMade: 'directory entries made',
      entriesFreed: 'directory entries freed',
    },
  };
}

export const phd = phdWith(FANOUT, 'inline');
