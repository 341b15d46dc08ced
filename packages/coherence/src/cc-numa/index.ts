import { approvalTable } from '../directory/approval-table.ts';
import { BusInterface, type SavedBus } from '../directory/bus-interface.ts';
import type { Saved } from '../directory/controller.ts';
import { cacheSizeOption, familyMember } from '../directory/family.ts';
import { besideHomeMemory, cacheOf, homeShare, STRIPE_BLOCKS } from '../directory/home-memory.ts';
import type { Protocol } from '../protocol.ts';
import { RemoteCache } from './remote-cache.ts';

type SavedSite = SavedBus<null>;

const cacheSize = cacheSizeOption("Each node's cache for remote data");
const setup = { table: approvalTable, registerOverrides: true };

function withCache(cacheBytes: number): Protocol<Saved<SavedSite>> {
  return {
    name: 'cc-numa',
    description: 'CC-NUMA on StarT-Voyager: home memory, and only a small cache for remote data',
    ...familyMember<SavedSite>({
      design: {
        stripeBlocks: () => STRIPE_BLOCKS,
        createSite: (parts, saved) =>
          new BusInterface(parts, setup, new RemoteCache(parts), saved?.register),
      },
      tables: [approvalTable],
      counters: { captures: 'accesses captured' },
    }),
    fetchAheadBlocks: 1,
    checkSize: { nodes: 3, blocks: 2 },
    options: { 'cache-size': cacheSize },
    with: (settings) => withCache(Number(settings['cache-size'])),

    divideMemory: (asked, { blocks, blockBytes }) => ({
      cache: cacheOf(cacheBytes / blockBytes, asked),
      memory: besideHomeMemory(asked, blocks, STRIPE_BLOCKS).memoryWith(0),
    }),
    storage(asked, { blocks, blockBytes }) {
      const geometry = cacheOf(Math.min(asked.sets * asked.ways, cacheBytes / blockBytes), asked);
      const frames = geometry.sets * geometry.ways + homeShare(blocks, STRIPE_BLOCKS, asked.nodes);
      return { geometry, frames, capacity: Infinity };
    },
  };
}

export const ccNuma = withCache(cacheSize.default);
