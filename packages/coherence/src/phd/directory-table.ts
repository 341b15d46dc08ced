/**
 * PHD at a directory. The thesis's 34 states are these nine, times the marks that are present. Here
 * the marks refine the events instead, as `directory-events.ts` decides.
 *
 * Most impossible cells rest on one fact: messages between parent and child arrive in the order sent.
 */
import { never, park, stay, to, type Table } from '../table.ts';
import {
  acknowledge,
  acknowledgeWriter,
  allowWrite,
  askCopy,
  askTest,
  askWriter,
  combine,
  confirm,
  confirmIfFirst,
  feedReaders,
  feedRequester,
  forwardRead,
  forwardTest,
  forwardWrite,
  lockChildren,
  markConfirmed,
  markInvalid,
  markValid,
  noteLocker,
  redirectRead,
  throwAway,
  unconfirmIfLast,
  type DirectoryContext,
} from './directory-actions.ts';
import { directoryEvents, type DirectoryEvent } from './directory-events.ts';
import { directoryStates, type DirectoryState } from './entry.ts';

export type DirectoryTable = Table<DirectoryState, DirectoryEvent, DirectoryContext>;

const noLock = never('LockOnPath', 'LockOffPath');
const noWriter = never('FindAtWriter', 'FindAtLastCopy');
const notLocked = {
  ...never('FindAtLock', 'ReadFromOutside', 'Ack', 'WriterAck', 'WriteOk'),
  ...noWriter,
};

const whenLocked = {
  LockOnPath: to('OnPath', noteLocker, lockChildren),
  LockOffPath: to('OffPath', lockChildren),
};

const withCopy = {
  FindAtRead: stay(markValid, combine),
  FindAtCopy: stay(markValid, askCopy),
  RedirectAtCopy: stay(askCopy),
  ReadAtCopy: stay(askCopy),
};

const whileLocked = {
  FindAtLock: park,
  FindForWrite: park,
  FindForOutsider: park,
  TestAtCopy: park,
  TestAtNothing: park,
};

/** A reader that the lock has reached holds back its acknowledgement, so it must still be served. */
const belowApex = {
  ...whileLocked,
  ...withCopy,
  FindAtNothing: stay(markValid, forwardRead),
  RedirectAtNothing: stay(redirectRead),
  Confirm: stay(markConfirmed, feedReaders, confirmIfFirst),
  ReadData: stay(feedRequester, feedReaders),
  Unconfirm: stay(markValid, unconfirmIfLast),
  // The child's acknowledgement is still due.
  ThrowingAway: stay(markValid, unconfirmIfLast),
  ...never('ReadFromOutside', 'WriteOk'),
  ...noLock,
};

/** When every copy has gone, the old value is at the writer, or on its way there. */
const aboveWriter = {
  FindAtWriter: stay(markValid, askWriter),
  FindAtLastCopy: stay(markValid, askWriter),
  ReadAtNothing: stay(askWriter),
  Ack: stay(markInvalid),
};

const atApex = {
  ...whileLocked,
  ...withCopy,
  ReadFromOutside: park,
  Confirm: stay(markConfirmed, feedReaders),
  Unconfirm: stay(markValid),
  ThrowingAway: stay(markValid),
  // A larger write waits for this one.
  LockOnPath: park,
  LockOffPath: park,
  ...never('ReadData', 'WriteOk'),
};

/** The writer's child stays confirmed. */
const afterWriterAck = {
  Ack: stay(markInvalid),
  ...never('FindAtRead', 'FindAtNothing', 'RedirectAtNothing', 'ReadAtNothing', 'TestAtNothing'),
  ...never('WriterAck'),
  ...noWriter,
};

export const directoryTable: DirectoryTable = {
  name: 'directory',
  states: directoryStates,
  events: directoryEvents,
  rows: {
    Absent: {
      FindAtNothing: to('Shared', markValid, forwardRead),
      RedirectAtNothing: stay(redirectRead),
      ReadAtNothing: stay(redirectRead),
      FindForWrite: stay(forwardWrite),
      FindForOutsider: stay(forwardWrite),
      LockOnPath: to('OnPath', noteLocker, lockChildren),
      // The last copy was dropped while the lock was on its way.
      LockOffPath: stay(acknowledge),
      TestAtNothing: stay(forwardTest),
      ...never('FindAtRead', 'FindAtCopy', 'RedirectAtCopy', 'ReadAtCopy', 'TestAtCopy'),
      ...never('Confirm', 'ReadData', 'Unconfirm', 'ThrowingAway', 'Cleared'),
      ...notLocked,
    },
    Shared: {
      ...withCopy,
      RedirectAtNothing: stay(redirectRead),
      ReadAtNothing: stay(redirectRead),
      Confirm: stay(markConfirmed, feedReaders, confirmIfFirst),
      ReadData: stay(feedRequester, feedReaders),
      Unconfirm: stay(markValid, unconfirmIfLast),
      ThrowingAway: stay(markInvalid, unconfirmIfLast),
      Cleared: to('Absent', throwAway),
      FindForWrite: stay(forwardWrite),
      FindForOutsider: stay(forwardWrite),
      ...whenLocked,
      TestAtCopy: stay(askTest),
      TestAtNothing: stay(forwardTest),
      ...never('FindAtNothing'),
      ...notLocked,
    },
    // The owner is below, and never drops its copy.
    Exclusive: {
      ...withCopy,
      ReadAtCopy: to('Shared', askCopy),
      Confirm: stay(markConfirmed, feedReaders),
      Unconfirm: stay(markValid),
      ThrowingAway: stay(markInvalid),
      FindForWrite: to('Apex', noteLocker, lockChildren),
      FindForOutsider: stay(forwardWrite),
      ...whenLocked,
      TestAtCopy: stay(askTest),
      ...never('FindAtNothing', 'RedirectAtNothing', 'ReadAtNothing', 'TestAtNothing'),
      ...never('ReadData', 'Cleared'),
      ...notLocked,
    },
    OffPath: {
      ...belowApex,
      ReadAtNothing: stay(redirectRead),
      Ack: stay(markInvalid, unconfirmIfLast),
      Cleared: to('Absent', acknowledge),
      ...never('WriterAck'),
      ...noWriter,
    },
    OnPath: {
      ...belowApex,
      ...aboveWriter,
      WriterAck: to('OnPathAcked', markConfirmed),
      ...never('Cleared'),
    },
    OnPathAcked: {
      ...belowApex,
      ...afterWriterAck,
      // The parent has not heard of the writer's mark, and may have readers to feed.
      Confirm: stay(markConfirmed, feedReaders, confirm),
      Cleared: to('AwaitingOk', acknowledgeWriter),
    },
    AwaitingOk: {
      ...whileLocked,
      RedirectAtCopy: stay(askCopy),
      ReadAtCopy: stay(askCopy),
      WriteOk: to('Exclusive', allowWrite),
      ...never('FindAtRead', 'FindAtCopy', 'FindAtNothing', 'RedirectAtNothing'),
      ...never('ReadAtNothing', 'ReadFromOutside', 'Confirm', 'ReadData', 'Unconfirm'),
      ...never('ThrowingAway', 'Ack', 'WriterAck', 'Cleared', 'TestAtNothing'),
      ...noWriter,
      ...noLock,
    },
    Apex: {
      ...atApex,
      ...aboveWriter,
      FindAtNothing: stay(markValid, askWriter),
      RedirectAtNothing: stay(askWriter),
      WriterAck: to('ApexAcked', markConfirmed),
      ...never('Cleared'),
    },
    ApexAcked: {
      ...atApex,
      ...afterWriterAck,
      Cleared: to('Exclusive', allowWrite),
    },
  },
};
