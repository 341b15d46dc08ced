/**
 * A node's copy of a line. Messages may overtake each other, and one rule copes with that: an
 * invalidation that finds a request outstanding waits for its reply, which the home never withholds
 * from a node that it is invalidating. The rule is StarT-NG's; the states are our own.
 */
import type { Permission } from '../attraction-memory.ts';
import { never, park, stay, to, type Table } from '../table.ts';
import {
  acknowledge,
  acknowledgeWithData,
  countEviction,
  countInvalidation,
  requestCopy,
  requestOwnership,
  reserveFrame,
  storeData,
  writeBack,
  type LineContext,
} from './line-actions.ts';
import { descriptionsOf, toLine } from './messages.ts';

const states = {
  Invalid: 'No copy',
  Shared: 'A copy to read, which may be dropped without a word',
  Modified: 'The only good copy, to read and write',
  AwaitingShared: 'Has asked for a copy to read',
  AwaitingModified: 'Has asked for the only copy',
  AwaitingResume: 'Has been told to retry, and has no request outstanding',
  WritingBack: 'Has sent the modified line home, and keeps the frame until it has arrived',
};

const events = {
  Read: 'The processor reads, and there is no copy',
  Write: 'The processor writes, and there is no modified copy',
  Replace: 'The frame is needed for another line',
  ...descriptionsOf(toLine),
};

export type LineState = keyof typeof states;
export type LineEvent = keyof typeof events;
export type LineTable = Table<LineState, LineEvent, LineContext>;

export const permissionIn: Readonly<Record<LineState, Permission>> = {
  Invalid: 'none',
  Shared: 'read',
  Modified: 'write',
  AwaitingShared: 'none',
  AwaitingModified: 'none',
  AwaitingResume: 'none',
  WritingBack: 'none',
};

const noMiss = never('Read', 'Write', 'Replace');
const noReply = never('DataShared', 'DataModified', 'WriteBackAck', 'Retry');

const whileRequesting = {
  // It has either overtaken our data, or crossed our request. The reply will say which.
  Invalidate: park,
  Retry: to('AwaitingResume'),
  // It has overtaken the Retry.
  Resume: park,
  ...never('WriteBackAck'),
  ...noMiss,
};

export const lineTable: LineTable = {
  name: 'line',
  states,
  events,
  rows: {
    Invalid: {
      Read: to('AwaitingShared', reserveFrame, requestCopy),
      Write: to('AwaitingModified', reserveFrame, requestOwnership),
      // We have dropped the copy, or written it back.
      Invalidate: stay(acknowledge),
      ...never('Replace', 'Resume'),
      ...noReply,
    },
    Shared: {
      Write: to('AwaitingModified', requestOwnership),
      Replace: to('Invalid', countEviction),
      Invalidate: to('Invalid', acknowledge, countInvalidation),
      ...never('Read', 'Resume'),
      ...noReply,
    },
    Modified: {
      Replace: to('WritingBack', writeBack, countEviction),
      Invalidate: to('Invalid', acknowledgeWithData, countInvalidation),
      ...never('Read', 'Write', 'Resume'),
      ...noReply,
    },
    AwaitingShared: {
      DataShared: to('Shared', storeData),
      ...never('DataModified'),
      ...whileRequesting,
    },
    AwaitingModified: {
      DataModified: to('Modified', storeData),
      ...never('DataShared'),
      ...whileRequesting,
    },
    AwaitingResume: {
      Invalidate: stay(acknowledge),
      // The home no longer lists us, so the access that now misses again cannot be retried twice.
      Resume: to('Invalid'),
      ...noMiss,
      ...noReply,
    },
    WritingBack: {
      WriteBackAck: to('Invalid'),
      // An acknowledgement could overtake the data.
      Invalidate: park,
      ...never('DataShared', 'DataModified', 'Retry', 'Resume'),
      ...noMiss,
    },
  },
};
