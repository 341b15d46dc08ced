import type { Host, Protocol } from '../protocol.ts';
import { WriteOnceController, type Saved, type Tables } from './controller.ts';
import { counters, messages } from './messages.ts';
import { mmuTable } from './mmu-table.ts';
import { muTable } from './mu-table.ts';
import { mutants } from './mutants.ts';

const builtFrom = ({ mmu = mmuTable, mu = muTable }: Partial<Tables>) => ({
  tables: [mmu, mu],
  createController: (host: Host, saved?: Saved) =>
    new WriteOnceController(host, { mmu, mu }, saved),
});

export const writeOnce: Protocol<Saved> = {
  name: 'write-once',
  description: "Write-once cells: a read waits for the cell's one write, and no copy goes stale",
  memory: 'write-once',
  order: 'none',
  messages,
  // To read ahead would be to wait for writes that may never come.
  fetchAheadBlocks: 1,
  ...builtFrom({}),
  mutants: mutants.map(({ name, description, ...tables }) => ({
    name,
    description,
    ...builtFrom(tables),
  })),
  checkSize: { nodes: 3, blocks: 1 },
  ignores: ['block-size', 'ways', 'recency'],
  counters,
};
