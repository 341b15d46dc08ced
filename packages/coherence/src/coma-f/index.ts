import type { Protocol } from '../protocol.ts';
import { ComaFController, type Saved } from './controller.ts';
import { homeTable } from './home-table.ts';
import { memoryTable } from './memory-table.ts';
import { toHome, toMemory } from './messages.ts';

const tables = { memory: memoryTable, home: homeTable };

export const comaF: Protocol<Saved> = {
  name: 'coma-f',
  description: 'Flat COMA: a home directory for each block, and a master copy that moves',
  order: 'pair',
  messages: { ...toHome, ...toMemory },
  tables: Object.values(tables),
  fetchAheadBlocks: 16,
  createController: (host, saved) => new ComaFController(host, tables, saved),
};
