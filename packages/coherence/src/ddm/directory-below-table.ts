/**
 * A directory, for what it hears from the bus below. That is late: the bus has moved on, and has
 * yet to see what the directory sent it last.
 */
import { never, stay, to, type Table } from '../table.ts';
import {
  claim,
  countCombined,
  countDirectoryEviction,
  dataAbove,
  eraseAbove,
  exclusiveBelow,
  injectAbove,
  injectBelow,
  leaveBelow,
  outAbove,
  passInjectOn,
  readAbove,
  upAbove,
  type Context,
} from './actions.ts';
import { directoryStates, type DirectoryState } from './directory-states.ts';
import { descriptionsOf, upward } from './messages.ts';

const events = { ...descriptionsOf(upward), Replace: 'The entry is needed for another item' };

export type DirectoryBelowTable = Table<DirectoryState, keyof typeof events, Context>;

const ignore = stay<Context>();

/** The reader will meet the copy, or the up that takes it away, on its own bus. */
const readsServedBelow = { ReadBelow: ignore, ReadToWriteBelow: ignore };
/** The read that asked for it has been answered in another way. */
const dataUnwanted = { DataBelow: ignore, AnsweredOutBelow: ignore };
const noCopyBelow = never(
  'EraseBelow',
  'DataBelow',
  'AnsweredOutBelow',
  'OutBelow',
  'InjectBelow',
  'UpBelow',
);
const occupied = never('Echo', 'Replace');

const exclusive = {
  EraseBelow: to('Exclusive', exclusiveBelow),
  InjectBelow: to('Invalid', passInjectOn),
  UpBelow: to('Invalid', injectAbove),
  ...readsServedBelow,
  ...dataUnwanted,
  ...occupied,
};

const shared = {
  EraseBelow: to('Waiting', eraseAbove),
  OutBelow: to('Invalid', outAbove),
  UpBelow: to('Invalid', outAbove),
  ...readsServedBelow,
  ...dataUnwanted,
  ...never('InjectBelow'),
  ...occupied,
};

export const directoryBelowTable: DirectoryBelowTable = {
  name: 'directory-below',
  states: directoryStates,
  events,
  rows: {
    Invalid: {
      ReadBelow: to('Reading', readAbove),
      ReadToWriteBelow: to('Reading', claim),
      ...noCopyBelow,
      ...occupied,
    },
    Exclusive: {
      ...exclusive,
      // That was the last copy.
      OutBelow: stay(injectBelow),
      Replace: to('ReplacingExclusive', leaveBelow, countDirectoryEviction),
    },
    Shared: { ...shared, Replace: to('ReplacingShared', leaveBelow, countDirectoryEviction) },
    Reading: {
      ReadBelow: stay(countCombined),
      ReadToWriteBelow: stay(claim, countCombined),
      ...noCopyBelow,
      ...occupied,
    },
    // The writer holds the only copy below, and answers every read there.
    Waiting: { ...never('ReadBelow', 'ReadToWriteBelow'), ...noCopyBelow, ...occupied },
    Answering: {
      DataBelow: to('Shared', dataAbove),
      AnsweredOutBelow: to('Shared', dataAbove),
      // The promise is broken, but the erase makes the reader ask again.
      EraseBelow: to('Waiting', eraseAbove),
      // The reader takes its copy from the out.
      OutBelow: to('Invalid', outAbove),
      InjectBelow: to('Invalid', outAbove),
      UpBelow: to('Invalid', outAbove),
      ...readsServedBelow,
      ...occupied,
    },
    Leaving: {
      UpBelow: to('Invalid', upAbove),
      // The last copy was on its way out before the leave could find it.
      OutBelow: to('Invalid', upAbove),
      InjectBelow: to('Invalid', upAbove),
      // A write beats a leave, or two writers could evict each other's entries for ever.
      EraseBelow: to('Waiting', eraseAbove),
      ...readsServedBelow,
      ...dataUnwanted,
      ...occupied,
    },
    ReplacingExclusive: { ...exclusive, OutBelow: to('Invalid', injectAbove) },
    ReplacingShared: shared,
    Erasing: {
      Echo: to('Invalid'),
      // Our erase makes each of these readers and writers start again, and outdates the data.
      ReadBelow: ignore,
      ReadToWriteBelow: ignore,
      EraseBelow: ignore,
      OutBelow: ignore,
      InjectBelow: ignore,
      UpBelow: ignore,
      ...dataUnwanted,
      ...never('Replace'),
    },
  },
};
