/** What `s-coma`, `cc-numa` and `start-ng` have in common, as protocols. */
import type { CheckSize, Host, Protocol, ProtocolOption, Variant } from '../protocol.ts';
import { stay, withCell, type AnyTable } from '../table.ts';
import { DirectoryController, type Design, type Saved } from './controller.ts';
import { homeTable } from './home-table.ts';
import { acknowledge } from './line-actions.ts';
import { lineTable } from './line-table.ts';
import { toHome, toLine } from './messages.ts';
import { renameNodes } from './symmetry.ts';

export interface Mutant<Site> {
  name: string;
  description: string;
  checkSize?: CheckSize;
  defect: Partial<Design<Site>>;
}

export interface Member<Site> {
  design: Omit<Design<Site>, 'lineTable'>;
  /** These three come on top of the family's. */
  tables?: readonly AnyTable[];
  counters: Protocol['counters'];
  mutants?: readonly Mutant<Site>[];
}

/** StarT-Voyager's processors have a second-level cache of this size. */
const CACHE_BYTES = 512 * 1024;

export const cacheSizeOption = (description: string) =>
  ({
    description,
    least: 32,
    most: 256 * 1024 * 1024,
    default: CACHE_BYTES,
    inBytes: true,
  }) satisfies ProtocolOption;

const lineMutants = [
  {
    name: 'stale-sharer',
    description: 'A sharer acknowledges an invalidation and keeps its copy',
    defect: { lineTable: withCell(lineTable, 'Shared', 'Invalidate', stay(acknowledge)) },
  },
  {
    name: 'fifo-only',
    description:
      'A reader acknowledges an invalidation without waiting for its reply, as it could on an ordered network',
    defect: { lineTable: withCell(lineTable, 'AwaitingShared', 'Invalidate', stay(acknowledge)) },
  },
];

export function familyMember<Site>({ tables = [], mutants = [], ...member }: Member<Site>) {
  const builtWith = (defect: Partial<Design<Site>>) => {
    const design = { lineTable, ...member.design, ...defect };
    return {
      tables: [...tables, design.lineTable, homeTable],
      createController: (host: Host, saved?: Saved<Site>) =>
        new DirectoryController(host, design, saved),
    };
  };
  return {
    order: 'none',
    messages: { ...toHome, ...toLine },
    ...builtWith({}),
    mutants: [...lineMutants, ...mutants].map(({ defect, ...mutant }): Variant<Saved<Site>> => ({
      ...mutant,
      ...builtWith(defect),
    })),
    counters: {
      writeBacks: 'lines written back',
      retries: 'requests retried',
      ...member.counters,
    },
    renameNodes,
  } satisfies Partial<Protocol<Saved<Site>>>;
}
