import type { Permission } from '../attraction-memory.ts';

/** With the thesis's numbers. Its 15 to 22 are our 6 to 13, as the processor makes the last test. */
export const leafStates = {
  Invalid: 'No copy (0)',
  Owner: 'A copy to read, at the last writer, which may not drop it (1)',
  Readable: 'A copy to read, which may be dropped (2)',
  Writable: 'The only copy, to read and write (4)',
  Leaving: 'An evicted owner, which keeps the block in its pinned buffer until a lock takes it',
  Reading: 'Has asked for a copy (3)',
  Testing: 'Has asked for a test-and-set, and has no copy (14)',
  Writing: 'Has asked to write, and has no copy (5)',
  WritingWithCopy: 'The same, with a copy (6)',
  WritingAsOwner: 'The same, as the owner (7)',
  AwaitingBoth: 'Has had its own lock, and needs both Ownership and WriteOk (8)',
  AwaitingBothWithCopy: 'The same, with a copy (9)',
  AwaitingLock: 'Has had Ownership before its own lock (10)',
  AwaitingOk: 'Has had its own lock and Ownership (11)',
  AwaitingOwnership: 'Has had WriteOk, but not Ownership (12)',
  AwaitingOwnershipWithCopy: 'The same, with a copy (13)',
};

export type LeafState = keyof typeof leafStates;

const PERMISSIONS: Partial<Record<LeafState, Permission>> = {
  Owner: 'read',
  Readable: 'read',
  Writable: 'write',
};

const WITHOUT_DATA: readonly LeafState[] = [
  'Invalid',
  'Reading',
  'Testing',
  'Writing',
  'AwaitingBoth',
  'AwaitingOwnership',
];

export const permissionIn = (state: LeafState): Permission => PERMISSIONS[state] ?? 'none';

export const isTransient = (state: LeafState): boolean =>
  state !== 'Invalid' && permissionIn(state) === 'none';

export const holdsData = (state: LeafState): boolean => !WITHOUT_DATA.includes(state);
