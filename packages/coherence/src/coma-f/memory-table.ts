/**
 * COMA-F at an attraction memory. The four stable states are the published ones; the transient
 * states, and so the answer to every race, are our own.
 *
 * Most impossible cells rest on one fact: messages from the home arrive in the order sent.
 */
import type { Permission } from '../attraction-memory.ts';
import { never, park, stay, to, type Table } from '../table.ts';
import {
  accept,
  acknowledge,
  countInvalidation,
  countRelocation,
  refuse,
  reportDrop,
  requestCopy,
  requestOwnership,
  reserveFrame,
  sendHome,
  storeData,
  storeZeros,
  supplyData,
  type MemoryContext,
} from './memory-actions.ts';
import { toMemory, type MemoryMessage } from './messages.ts';

const states = {
  Invalid: 'No copy and no frame',
  Shared: 'A copy to read, which may be dropped',
  MasterShared: 'The master copy, to read. Other copies may exist',
  Exclusive: 'The only copy, to read and write',
  AwaitingCopy: 'Has asked for a copy to read',
  AwaitingOwnership: 'Has asked for the only copy, and needs both the data and the grant',
  AwaitingData: 'Has the grant, but not yet the data',
  AwaitingGrant: 'Has the master copy, but other copies may remain',
  AwaitingRelease: 'Has sent the master copy home, and keeps the frame in case it comes back',
};

const events = {
  Read: 'The processor reads, and may not',
  Write: 'The processor writes, and may not',
  Replace: 'The frame is needed for another block',
  InjectWhenFull: 'An Inject finds every frame of the set reserved or holding a master copy',
  ...(Object.fromEntries(
    Object.entries(toMemory).map(([kind, { description }]) => [kind, description]),
  ) as Record<MemoryMessage['kind'], string>),
};

export type MemoryState = keyof typeof states;
export type MemoryEvent = keyof typeof events;
export type MemoryTable = Table<MemoryState, MemoryEvent, MemoryContext>;

export const permissionIn: Readonly<Record<MemoryState, Permission>> = {
  Invalid: 'none',
  Shared: 'read',
  MasterShared: 'read',
  Exclusive: 'write',
  AwaitingCopy: 'none',
  AwaitingOwnership: 'none',
  AwaitingData: 'none',
  AwaitingGrant: 'none',
  AwaitingRelease: 'none',
};

const noMiss = never('Read', 'Write', 'Replace');
const noForward = never('ForwardRead', 'ForwardWrite');
const noOffer = never('Promote', 'Inject', 'InjectWhenFull');
const noAnswer = never('Data', 'Blank', 'Grant');
const noEviction = never('Released', 'Returned');

/** While our request waits at the home, earlier transactions may still take us for a sharer. */
const whileQueuedAtHome = {
  Invalidate: stay(acknowledge),
  // Our request reaches the home before this refusal does, and the home then serves it.
  Promote: stay(refuse),
  Inject: stay(refuse),
  ...never('InjectWhenFull'),
};

const asMaster = {
  Replace: to('AwaitingRelease', sendHome),
  ForwardRead: to('Shared', supplyData, acknowledge),
  ForwardWrite: to('Invalid', supplyData, acknowledge, countInvalidation),
  ...never('Read', 'Invalidate'),
  ...noOffer,
  ...noAnswer,
  ...noEviction,
};

export const memoryTable: MemoryTable = {
  name: 'memory',
  states,
  events,
  rows: {
    Invalid: {
      Read: to('AwaitingCopy', reserveFrame, requestCopy),
      Write: to('AwaitingOwnership', reserveFrame, requestOwnership),
      // We dropped our copy while these two were on their way.
      Invalidate: stay(acknowledge),
      Promote: stay(refuse),
      // The home injects only once no sharer is left.
      Inject: to('Exclusive', reserveFrame, storeData, accept),
      InjectWhenFull: stay(refuse),
      ...never('Replace'),
      ...noForward,
      ...noAnswer,
      ...noEviction,
    },
    Shared: {
      Write: to('AwaitingOwnership', requestOwnership),
      Replace: to('Invalid', reportDrop),
      Invalidate: to('Invalid', acknowledge, countInvalidation),
      Promote: to('MasterShared', accept),
      ...never('Read', 'Inject', 'InjectWhenFull'),
      ...noForward,
      ...noAnswer,
      ...noEviction,
    },
    MasterShared: { ...asMaster, Write: to('AwaitingGrant', requestOwnership) },
    Exclusive: { ...asMaster, ...never('Write') },
    AwaitingCopy: {
      Data: to('MasterShared', storeData),
      Blank: to('Exclusive', storeZeros),
      // The home has heard from the old master, but the data is still on its way to us.
      ForwardRead: park,
      ForwardWrite: park,
      ...whileQueuedAtHome,
      ...never('Grant'),
      ...noMiss,
      ...noEviction,
    },
    AwaitingOwnership: {
      Data: to('AwaitingGrant', storeData),
      Grant: to('AwaitingData'),
      Blank: to('Exclusive', storeZeros),
      ...whileQueuedAtHome,
      ...noMiss,
      ...noForward,
      ...noEviction,
    },
    AwaitingData: {
      Data: to('Exclusive', storeData),
      ForwardRead: park,
      ForwardWrite: park,
      ...never('Invalidate', 'Blank', 'Grant'),
      ...noMiss,
      ...noOffer,
      ...noEviction,
    },
    AwaitingGrant: {
      Grant: to('Exclusive'),
      // Another request reached the home before our upgrade, which now needs the data too.
      ForwardRead: to('AwaitingOwnership', supplyData, acknowledge),
      ForwardWrite: to('AwaitingOwnership', supplyData, acknowledge, countInvalidation),
      ...never('Invalidate', 'Data', 'Blank'),
      ...noMiss,
      ...noOffer,
      ...noEviction,
    },
    AwaitingRelease: {
      Released: to('Invalid', countRelocation),
      Returned: to('Exclusive', storeData),
      // The forward has crossed our Relocate, which the home takes as the answer.
      ForwardRead: stay(),
      ForwardWrite: stay(),
      ...never('Invalidate'),
      ...noMiss,
      ...noOffer,
      ...noAnswer,
    },
  },
};
