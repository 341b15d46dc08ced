/**
 * A memory's controller: the paper's two tables for it, in one. It runs beside its bus, so that it
 * can answer within a transaction, and commands the leaf that holds the frames.
 */
import { never, stay, to, type Table } from '../table.ts';
import {
  askForValue,
  buffer,
  clearBuffer,
  countEviction,
  countInvalidation,
  countRetry,
  dataAbove,
  eraseAbove,
  giveBuffered,
  giveCopy,
  go,
  grant,
  injectAbove,
  install,
  invalidate,
  outAbove,
  readAbove,
  readToWriteAbove,
  snooped,
  takeValue,
  upAbove,
  type Context,
} from './actions.ts';

const states = {
  Invalid: 'I: no copy and no frame',
  Exclusive: 'E: the only copy',
  Shared: 'S: a copy, and there may be others',
  Reading: 'R: has sent a read',
  ReadingToWrite: 'R, for a write, which erases as soon as the data comes',
  Waiting: 'W: has a copy, and has sent an erase',
  WaitingToFill: 'W, for a write miss. The leaf gets the data only if the erase wins',
};

const events = {
  ReadMiss: 'The processor reads, and may not',
  WriteMiss: 'The processor writes, and may not',
  Replace: 'The frame is needed for another item',
  ...snooped,
};

export type MemoryState = keyof typeof states;
export type MemoryTable = Table<MemoryState, keyof typeof events, Context>;

const ignore = stay<Context>();
const busy = never('ReadMiss', 'WriteMiss', 'Replace');
const neverSelected = never('ReadSelected', 'InjectSelected', 'LeaveSelected');

const holding = {
  ReadMiss: stay(go),
  ReadSelected: to('Shared', askForValue, dataAbove),
  LeaveSelected: to('Invalid', takeValue, upAbove, countEviction),
  ...never('Exclusive', 'Inject', 'InjectSelected', 'Up'),
};

const waiting = {
  Read: ignore,
  Data: ignore,
  Out: ignore,
  // Our erase is on its way to the directory, which gives up its leave on seeing it.
  LeaveSelected: ignore,
  ...never('ReadSelected', 'Inject', 'InjectSelected', 'Leave', 'Up'),
  ...busy,
};

const readDone = to('Shared', giveCopy);
const readAgain = stay(readAbove, countRetry);
const readToWriteDone = to('WaitingToFill', buffer, eraseAbove);
const readToWriteAgain = stay(readToWriteAbove, countRetry);

export const memoryTable: MemoryTable = {
  name: 'memory',
  states,
  events,
  rows: {
    Invalid: {
      ReadMiss: to('Reading', readAbove),
      WriteMiss: to('ReadingToWrite', readToWriteAbove),
      InjectSelected: to('Exclusive', install),
      Read: ignore,
      Erase: ignore,
      Data: ignore,
      Exclusive: ignore,
      Out: ignore,
      Inject: ignore,
      Leave: ignore,
      Up: ignore,
      ...never('Replace', 'ReadSelected', 'LeaveSelected'),
    },
    Exclusive: {
      ...holding,
      WriteMiss: stay(go),
      Replace: to('Invalid', takeValue, injectAbove, countEviction),
      ...never('Read', 'Erase', 'Data', 'Out', 'Leave'),
    },
    Shared: {
      ...holding,
      WriteMiss: to('Waiting', eraseAbove),
      Replace: to('Invalid', takeValue, outAbove, countEviction),
      Read: ignore,
      Erase: to('Invalid', invalidate, countInvalidation),
      Data: ignore,
      Out: ignore,
      Leave: to('Invalid', invalidate, countEviction),
    },
    Reading: {
      Data: readDone,
      Out: readDone,
      Inject: readDone,
      // Whoever was to answer may have lost its copy, or had none to give.
      Erase: readAgain,
      Exclusive: readAgain,
      Up: readAgain,
      Read: ignore,
      Leave: ignore,
      ...busy,
      ...neverSelected,
    },
    ReadingToWrite: {
      Data: readToWriteDone,
      Out: readToWriteDone,
      Inject: readToWriteDone,
      Erase: readToWriteAgain,
      Exclusive: readToWriteAgain,
      Up: readToWriteAgain,
      Read: ignore,
      Leave: ignore,
      ...busy,
      ...neverSelected,
    },
    Waiting: {
      Exclusive: to('Exclusive', grant),
      // Another erase has won, so the write starts again as a miss.
      Erase: to('ReadingToWrite', invalidate, readToWriteAbove, countInvalidation, countRetry),
      ...waiting,
    },
    WaitingToFill: {
      Exclusive: to('Exclusive', giveBuffered, clearBuffer),
      Erase: to('ReadingToWrite', clearBuffer, readToWriteAbove, countRetry),
      ...waiting,
    },
  },
};
