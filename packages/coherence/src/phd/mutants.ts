/** Known defects, which show that the checks can fail, and that each repair is needed. */
import { impossible, stay, to, withCell } from '../table.ts';
import type { Tables } from './controller.ts';
import { lockChildren, type DirectoryContext } from './directory-actions.ts';
import { directoryTable } from './directory-table.ts';
import {
  acknowledge,
  failTest,
  redirectRead,
  redirectTest,
  requestTest,
  supplyCopy,
} from './leaf-actions.ts';
import type { LeafState } from './leaf-states.ts';
import { leafTable, type LeafTable } from './leaf-table.ts';

function withEarlyReads(table: LeafTable): LeafTable {
  return withCell(table, 'AwaitingOwnershipWithCopy', 'Read', stay(supplyCopy));
}

/** Even a leaf that has a copy asks its parent for the test. */
function withRemoteTests(table: LeafTable): LeafTable {
  for (const [holder, waiting] of [
    ['Owner', 'WritingAsOwner'],
    ['Readable', 'WritingWithCopy'],
  ] as const) {
    table = withCell(table, holder, 'TestAndSet', to(waiting, requestTest));
    table = withCell(table, holder, 'TestWhenSet', to(waiting, requestTest));
    table = withCell(table, waiting, 'TestFailed', to('Invalid', failTest));
  }
  return withCell(table, 'Writing', 'TestFailed', to('Invalid', failTest));
}

/** A writer sends back up what it cannot answer yet. This is wasteful, but not wrong. */
function withRedirections(table: LeafTable): LeafTable {
  for (const state of Object.keys(table.states) as LeafState[]) {
    const { Read, Test } = table.rows[state];
    if (Read.kind === 'park') table = withCell(table, state, 'Read', stay(redirectRead));
    if (Test.kind === 'park') table = withCell(table, state, 'Test', stay(redirectTest));
  }
  return table;
}

function senderBecomesLocker({ entry, sender }: DirectoryContext): void {
  entry.locker = sender;
}

const withMisplacedLock = withCell(
  directoryTable,
  'Exclusive',
  'FindForOutsider',
  to('Apex', senderBecomesLocker, lockChildren),
);

const printedDirectory = withCell(withMisplacedLock, 'Apex', 'FindAtLastCopy', impossible);

/** What differs from the protocol as designed. */
export interface Changes extends Partial<Tables> {
  /** A message that goes round until another comes would never end, if its steps were inline. */
  circulates?: true;
}

export const mutants: ({ name: string; description: string } & Changes)[] = [
  {
    name: 'stale-sharer',
    description: 'A leaf acknowledges a lock and keeps its copy',
    leaf: withCell(leafTable, 'Readable', 'Lock', stay(acknowledge)),
  },
  {
    name: 'as-printed',
    description: "The thesis's tables, without our repairs",
    leaf: withRedirections(withRemoteTests(withEarlyReads(leafTable))),
    directory: printedDirectory,
    circulates: true,
  },
  {
    name: 'early-read',
    description:
      'As printed in one cell: a writer that has had WriteOk still hands out its old copy',
    leaf: withEarlyReads(leafTable),
  },
  {
    name: 'misplaced-lock',
    description: "As printed in one cell: a test-and-set's write locks the holder's subtree alone",
    directory: withMisplacedLock,
  },
];
