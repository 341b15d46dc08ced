import type { Saved } from '../directory/controller.ts';
import { cacheSizeOption, familyMember } from '../directory/family.ts';
import { besideHomeMemory, cacheOf, STRIPE_BLOCKS } from '../directory/home-memory.ts';
import type { SiteParts } from '../directory/site.ts';
import type { Protocol, ProtocolSettings } from '../protocol.ts';
import { BufferPools } from './buffer-pools.ts';
import { Caches, type SavedCaches } from './caches.ts';
import { separatePools, sharedPools, type Pools } from './pool-graph.ts';

/** So that the processor's cache, which is at most half of it, can hold an ordinary loop's lines. */
const FEWEST_L3_FRAMES = 8;

/** The numbers of buffers are those of the memo's example. */
const options = {
  'cache-size': cacheSizeOption("The processor's cache, up to half the size of the L3"),
  'capture-buffers': {
    description: 'How many misses a site can have outstanding',
    least: 1,
    most: 16,
    default: 2,
  },
  'home-buffers': {
    description: 'How many reads and writes a home can hold at once',
    least: 1,
    most: 4096,
    default: 4,
  },
};

function configured(settings: ProtocolSettings): Protocol<Saved<SavedCaches>> {
  const valueOf = (name: keyof typeof options) => Number(settings[name] ?? options[name].default);
  const sizes = {
    captureBuffers: valueOf('capture-buffers'),
    homeBuffers: valueOf('home-buffers'),
  };
  const buffersIn = (pools: Pools) => (parts: SiteParts) =>
    new BufferPools(parts, { pools, ...sizes });
  return {
    name: 'start-ng',
    description: 'StarT-NG: home memory, and a third-level cache kept by the service processor',
    ...familyMember<SavedCaches>({
      design: {
        stripeBlocks: () => STRIPE_BLOCKS,
        createSite: (parts, saved) => new Caches(parts, valueOf('cache-size'), saved),
        createBuffers: buffersIn(separatePools),
      },
      counters: { l3Hits: 'misses served by the L3' },
      mutants: [
        {
          name: 'shared-pools',
          description: 'Write-backs use the same capture and home buffers as reads',
          checkSize: { nodes: 3, blocks: 2, ways: 2, settings: { 'capture-buffers': 1 } },
          defect: { createBuffers: buffersIn(sharedPools) },
        },
      ],
    }),
    fetchAheadBlocks: sizes.captureBuffers,
    checkSize: { nodes: 3, blocks: 2, settings: { 'home-buffers': 1 } },
    options,
    with: configured,

    divideMemory(asked, { blocks }) {
      const remainder = besideHomeMemory(asked, blocks, STRIPE_BLOCKS);
      const cache = cacheOf(Math.max(FEWEST_L3_FRAMES, remainder.frames), asked);
      return { cache, memory: remainder.memoryWith(cache.sets * cache.ways) };
    },
    // Local lines in the processor's cache are not in the L3.
    storage: (geometry) => ({
      geometry,
      frames: Math.ceil(1.5 * geometry.sets * geometry.ways),
      capacity: Infinity,
    }),
  };
}

export const startNg = configured({});
