/**
 * PHD at a leaf. Replacement is our own, and so are the cells that `mutants.ts` takes back to what
 * the thesis prints.
 */
import { never, park, stay, to, type Table } from '../table.ts';
import {
  acknowledge,
  acknowledgeAsWriter,
  confirm,
  countInvalidation,
  countRelocation,
  failTest,
  leaveFrame,
  passOwnership,
  redirectRead,
  redirectTest,
  requestCopy,
  requestNullWrite,
  requestTakeOver,
  requestTest,
  requestWrite,
  storeData,
  supplyCopy,
  testWord,
  throwAway,
  type LeafContext,
} from './leaf-actions.ts';
import { leafStates, type LeafState } from './leaf-states.ts';
import { toLeaf } from './messages.ts';

const events = {
  Load: 'The processor reads, and may not',
  Store: 'The processor writes, and may not',
  TestAndSet: 'The processor tests and sets a word that is zero, or that it cannot see',
  TestWhenSet: 'The processor tests and sets a word that is not zero in its own copy',
  Replace: 'The frame is needed for another block',
  Spill: "The same, at an owner on the block's root node",
  Read: toLeaf.Read.description,
  ReadData: toLeaf.ReadData.description,
  OwnLock: 'A Lock that names this leaf as the writer',
  Lock: 'A Lock that names another',
  Ownership: toLeaf.Ownership.description,
  WriteOk: toLeaf.WriteOk.description,
  Test: toLeaf.Test.description,
  TestFailed: toLeaf.TestFailed.description,
  TakeOver: toLeaf.TakeOver.description,
};

export type LeafEvent = keyof typeof events;
export type LeafTable = Table<LeafState, LeafEvent, LeafContext>;

const noMiss = never('Load', 'Store', 'TestAndSet', 'TestWhenSet', 'Replace', 'Spill');
const noWrite = never('OwnLock', 'Ownership', 'WriteOk');
const noAnswer = { ...never('ReadData', 'TestFailed'), ...noWrite };

const asOwner = {
  Replace: to('Leaving', leaveFrame, requestTakeOver),
  Spill: stay(leaveFrame),
  Read: to('Owner', supplyCopy),
  Lock: to('Invalid', passOwnership, acknowledge, countInvalidation),
  Test: stay(testWord),
  // It is late: a write has already relieved the evictor.
  TakeOver: stay(),
  ...never('Load'),
  ...noAnswer,
};

const whileWriting = {
  Test: park,
  // This write relieves the evictor as well as a null write would.
  TakeOver: stay(),
  ...never('ReadData', 'TestFailed'),
  ...noMiss,
};

/** A writer that has lost the race acknowledges like any other leaf, and goes on waiting. */
const withNoCopyOrLock = {
  Read: stay(redirectRead),
  OwnLock: to('AwaitingBoth', acknowledgeAsWriter),
  Lock: stay(acknowledge),
  Ownership: to('AwaitingLock', storeData),
  ...never('WriteOk'),
};

/** The tree is unlocked, so whatever comes now is ordered after this write. */
const afterWriteOk = {
  Read: park,
  Lock: park,
  Ownership: to('Writable', storeData),
  ...never('OwnLock', 'WriteOk'),
  ...whileWriting,
};

export const leafTable: LeafTable = {
  name: 'leaf',
  states: leafStates,
  events,
  rows: {
    Invalid: {
      Load: to('Reading', requestCopy),
      Store: to('Writing', requestWrite),
      TestAndSet: to('Testing', requestTest),
      TakeOver: to('Writing', requestNullWrite),
      // We dropped our copy while these three were on their way.
      Read: stay(redirectRead),
      Lock: stay(acknowledge),
      Test: stay(redirectTest),
      ...never('TestWhenSet', 'Replace', 'Spill'),
      ...noAnswer,
    },
    Owner: {
      ...asOwner,
      Store: to('WritingAsOwner', requestWrite),
      TestAndSet: to('WritingAsOwner', requestWrite),
      TestWhenSet: stay(failTest),
    },
    Readable: {
      Store: to('WritingWithCopy', requestWrite),
      TestAndSet: to('WritingWithCopy', requestWrite),
      TestWhenSet: stay(failTest),
      Replace: to('Invalid', throwAway),
      Read: stay(supplyCopy),
      Lock: to('Invalid', acknowledge, countInvalidation),
      Test: stay(testWord),
      TakeOver: to('WritingWithCopy', requestNullWrite),
      ...never('Load', 'Spill'),
      ...noAnswer,
    },
    Writable: { ...asOwner, ...never('Store', 'TestAndSet', 'TestWhenSet') },
    Leaving: {
      Read: stay(supplyCopy),
      Lock: to('Invalid', passOwnership, acknowledge, countRelocation),
      Test: stay(testWord),
      ...never('TakeOver'),
      ...noMiss,
      ...noAnswer,
    },
    Reading: {
      ReadData: to('Readable', storeData, confirm),
      Read: stay(redirectRead),
      // The read is ordered before the write, and gets the old value.
      Lock: park,
      Test: stay(redirectTest),
      TakeOver: park,
      ...never('TestFailed'),
      ...noMiss,
      ...noWrite,
    },
    Testing: {
      ...withNoCopyOrLock,
      TestFailed: to('Invalid', failTest),
      Test: stay(redirectTest),
      TakeOver: park,
      ...never('ReadData'),
      ...noMiss,
    },
    Writing: { ...withNoCopyOrLock, ...whileWriting },
    WritingWithCopy: {
      Read: stay(supplyCopy),
      OwnLock: to('AwaitingBothWithCopy', acknowledgeAsWriter),
      Lock: to('Writing', acknowledge, countInvalidation),
      Ownership: to('AwaitingLock', storeData),
      ...never('WriteOk'),
      ...whileWriting,
    },
    WritingAsOwner: {
      Read: stay(supplyCopy),
      OwnLock: to('AwaitingBothWithCopy', passOwnership, acknowledgeAsWriter),
      Lock: to('Writing', passOwnership, acknowledge, countInvalidation),
      ...never('Ownership', 'WriteOk'),
      ...whileWriting,
    },
    AwaitingBoth: {
      // A reader that this write waits for has been steered here, where the old value is bound.
      Read: park,
      Ownership: to('AwaitingOk', storeData),
      WriteOk: to('AwaitingOwnership'),
      ...never('OwnLock', 'Lock'),
      ...whileWriting,
    },
    AwaitingBothWithCopy: {
      Read: stay(supplyCopy),
      Ownership: to('AwaitingOk', storeData),
      WriteOk: to('AwaitingOwnershipWithCopy'),
      ...never('OwnLock', 'Lock'),
      ...whileWriting,
    },
    AwaitingLock: {
      Read: stay(supplyCopy),
      OwnLock: to('AwaitingOk', acknowledgeAsWriter),
      ...never('Lock', 'Ownership', 'WriteOk'),
      ...whileWriting,
    },
    AwaitingOk: {
      Read: stay(supplyCopy),
      WriteOk: to('Writable'),
      ...never('OwnLock', 'Lock', 'Ownership'),
      ...whileWriting,
    },
    AwaitingOwnership: afterWriteOk,
    AwaitingOwnershipWithCopy: afterWriteOk,
  },
};
