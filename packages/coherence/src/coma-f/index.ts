import type { Host, Protocol } from '../protocol.ts';
import { ComaFController, type Saved, type Tables } from './controller.ts';
import { toOffers, toSubscriber } from './curious/messages.ts';
import { offerTable } from './curious/offer-table.ts';
import { subscriberTable } from './curious/subscriber-table.ts';
import { homeTable } from './home-table.ts';
import { memoryTable } from './memory-table.ts';
import { toHome, toMemory } from './messages.ts';
import { mutants } from './mutants.ts';
import { renameNodes } from './symmetry.ts';

const tables = {
  memory: memoryTable,
  home: homeTable,
  subscriber: subscriberTable,
  offer: offerTable,
};

const builtFrom = (own: Tables) => ({
  tables: [own.memory, own.home, own.subscriber, own.offer],
  createController: (host: Host, saved?: Saved) => new ComaFController(host, own, saved),
});

export const comaF: Protocol<Saved> = {
  name: 'coma-f',
  description: 'Flat COMA: a home directory for each block, and a master copy that moves',
  order: 'pair',
  messages: { ...toHome, ...toMemory, ...toOffers, ...toSubscriber },
  features: ['columns', 'curiosity'],
  backlog: 0,
  hintKinds: ['Publish', 'CuriousNotice', 'CuriousRequest'],
  fetchAheadBlocks: 16,
  ...builtFrom(tables),
  mutants: mutants.map(({ defect, ...mutant }) => ({
    ...mutant,
    ...builtFrom({ ...tables, ...defect }),
  })),
  checkSize: { nodes: 3, blocks: 2 },
  renameNodes,
};
