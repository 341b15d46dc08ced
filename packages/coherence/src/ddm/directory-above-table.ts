/** A directory, for what it snoops on the bus above. */
import { never, stay, to, type Table } from '../table.ts';
import {
  countCombined,
  countRetry,
  dataBelow,
  eraseBelow,
  exclusiveBelow,
  injectBelow,
  leaveBelow,
  readAbove,
  readBelow,
  snooped,
  type Context,
  type Snooped,
} from './actions.ts';
import { directoryStates, type DirectoryState } from './directory-states.ts';

export type DirectoryAboveTable = Table<DirectoryState, Snooped, Context>;

const ignore = stay<Context>();
const erase = to('Erasing', eraseBelow);
const readDone = to('Shared', dataBelow);
const readAgain = stay(readAbove, countRetry);

const absent = {
  Read: ignore,
  Erase: ignore,
  Data: ignore,
  Exclusive: ignore,
  Out: ignore,
  Inject: ignore,
  Leave: ignore,
  Up: ignore,
  ...never('ReadSelected', 'LeaveSelected'),
};

const holding = {
  ReadSelected: to('Answering', readBelow),
  LeaveSelected: to('Leaving', leaveBelow),
  ...never('Exclusive', 'Inject', 'InjectSelected', 'Up'),
};

const exclusive = { ...holding, ...never('Read', 'Erase', 'Data', 'Out', 'Leave') };
const shared = { ...holding, Read: ignore, Erase: erase, Data: ignore, Out: ignore, Leave: erase };

/** An erase or a leave has left no other subsystem on the bus with a copy. */
const alone = never('ReadSelected', 'Data', 'Out', 'Inject', 'InjectSelected', 'Leave', 'Up');

export const directoryAboveTable: DirectoryAboveTable = {
  name: 'directory-above',
  states: directoryStates,
  events: snooped,
  rows: {
    Invalid: { ...absent, InjectSelected: to('Exclusive', injectBelow) },
    Exclusive: exclusive,
    Shared: shared,
    Reading: {
      Data: readDone,
      Out: readDone,
      Inject: readDone,
      Erase: readAgain,
      Exclusive: readAgain,
      Up: readAgain,
      Read: ignore,
      Leave: ignore,
      ...never('ReadSelected', 'InjectSelected', 'LeaveSelected'),
    },
    Waiting: {
      Exclusive: to('Exclusive', exclusiveBelow),
      Erase: erase,
      Read: ignore,
      // Our erase is on its way to the directory above, which gives up its leave on seeing it.
      LeaveSelected: ignore,
      ...alone,
    },
    Answering: {
      ...holding,
      Read: stay(countCombined),
      Erase: erase,
      Leave: erase,
      // The readers take their copies from it.
      Out: to('Shared'),
      ...never('ReadSelected', 'Data'),
    },
    Leaving: { Read: ignore, Erase: erase, LeaveSelected: ignore, ...never('Exclusive'), ...alone },
    ReplacingExclusive: exclusive,
    ReplacingShared: shared,
    Erasing: { ...absent, ...never('InjectSelected') },
  },
};
