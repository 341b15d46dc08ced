import { approvalTable } from '../directory/approval-table.ts';
import { BusInterface, type SavedBus } from '../directory/bus-interface.ts';
import type { Saved } from '../directory/controller.ts';
import { familyMember } from '../directory/family.ts';
import { besideHomeMemory, homeShare, STRIPE_BLOCKS } from '../directory/home-memory.ts';
import type { SiteParts } from '../directory/site.ts';
import type { Protocol } from '../protocol.ts';
import { impossible, withCell } from '../table.ts';
import { PageCache, type SavedPages } from './page-cache.ts';

type SavedSite = SavedBus<SavedPages>;

const PAGE_BYTES = 4096;
/** With fewer page frames, an ordinary loop over a few arrays would fault on every access. */
const FEWEST_PAGES = 4;

/** Every line has a place in DRAM, so none is supplied through SRAM. */
const table = withCell(
  withCell(approvalTable, 'Pending', 'LineInSram', impossible),
  'Ready',
  'Complete',
  impossible,
);

const siteWith = (registerOverrides: boolean) => (parts: SiteParts, saved?: SavedSite) =>
  new BusInterface(
    parts,
    { table, registerOverrides },
    new PageCache(parts, saved?.store),
    saved?.register,
  );

/** A page has one home. */
const stripeFor = (pageBlocks: number) => Math.max(STRIPE_BLOCKS, pageBlocks);

function withPages(pageBytes: number): Protocol<Saved<SavedSite>> {
  const pageBlocksOf = (blockBytes: number) => Math.ceil(pageBytes / blockBytes);
  return {
    name: 's-coma',
    description: 'Simple COMA on StarT-Voyager: remote data in local DRAM, allocated by the page',
    ...familyMember<SavedSite>({
      design: { stripeBlocks: ({ ways }) => stripeFor(ways), createSite: siteWith(true) },
      tables: [table],
      counters: {
        captures: 'accesses captured',
        pageFaults: 'pages mapped',
        pageReplacements: 'pages replaced',
      },
      mutants: [
        {
          name: 'table-first',
          description: 'The approval register counts only where the response table says Approve',
          defect: { createSite: siteWith(false) },
        },
      ],
    }),
    fetchAheadBlocks: 1,
    checkSize: { nodes: 3, blocks: 2 },
    options: {
      'page-size': {
        description: 'The unit in which memory is allocated to remote data, a power of two',
        least: 32,
        most: 1024 * 1024,
        default: PAGE_BYTES,
        inBytes: true,
      },
    },
    with: (settings) => withPages(Number(settings['page-size'])),
    ignores: ['ways'],
    objectionTo: () =>
      Number.isInteger(Math.log2(pageBytes))
        ? undefined
        : `--page-size must be a power of two, which ${pageBytes} is not`,

    divideMemory(asked, { blocks, blockBytes }) {
      const pageBlocks = pageBlocksOf(blockBytes);
      const remainder = besideHomeMemory(asked, blocks, stripeFor(pageBlocks));
      const pages = Math.max(FEWEST_PAGES, Math.floor(remainder.frames / pageBlocks));
      return {
        cache: { nodes: asked.nodes, sets: pages, ways: pageBlocks },
        memory: remainder.memoryWith(pages * pageBlocks),
      };
    },
    storage({ nodes, sets, ways: mostWays }, { blocks, blockBytes }) {
      const ways = Math.min(mostWays, pageBlocksOf(blockBytes));
      const frames = sets * ways + homeShare(blocks, stripeFor(ways), nodes);
      return { geometry: { nodes, sets, ways }, frames, capacity: Infinity };
    },
  };
}

export const sComa = withPages(PAGE_BYTES);
