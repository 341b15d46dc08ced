import type { Host, Protocol } from '../protocol.ts';
import { VsrController, type Design, type Saved } from './controller.ts';
import { busEvents } from './events.ts';
import { memoryTable } from './memory-table.ts';
import { mutants } from './mutants.ts';
import { POLICIES, type Policy } from './replacement.ts';
import { renameNodes } from './symmetry.ts';
import { viewTable } from './view-table.ts';

const builtFrom = (design: Design) => ({
  tables: [design.memory, design.view],
  createController: (host: Host, saved?: Saved) => new VsrController(host, design, saved),
});

/** With no replacement, every node has a frame for every block. */
const fullSize: Pick<Protocol, 'ignores' | 'storage'> = {
  ignores: ['am-size', 'pressure', 'ways'],
  storage({ nodes }, { blocks }) {
    const sets = Math.max(1, blocks);
    return { geometry: { nodes, sets, ways: 1 }, frames: sets, capacity: Infinity };
  },
};

function withPolicy(policy: Policy): Protocol<Saved> {
  const design = { memory: memoryTable, view: viewTable, policy };
  return {
    name: 'vsr',
    description: "VSR-COMA: every node hears every event, and mirrors all the others' tags",
    order: 'broadcast',
    messages: busEvents,
    fetchAheadBlocks: 1,
    features: ['columns'],
    ...builtFrom(design),
    mutants: mutants.map(({ name, description, ...tables }) => ({
      name,
      description,
      ...builtFrom({ ...design, ...tables }),
    })),
    checkSize: { nodes: 3, blocks: 2 },
    options: {
      replacement: {
        description: 'how a node finds a place for a master copy that it evicts',
        choices: POLICIES,
        default: 'vsr',
      },
    },
    with: ({ replacement }) => withPolicy(replacement as Policy),
    ...(policy === 'none' && fullSize),
    counters: { events: 'bus events', dataEvents: 'of them with a block', races: 'retries' },
    renameNodes,
  };
}

export const vsr = withPolicy('vsr');
