/**
 * VSR-COMA at a node's own attraction memory. The states are the thesis's, but for WFInv.
 *
 * Most impossible cells rest on one fact: all nodes hear the same events in the same order, in
 * which each sender's keep theirs.
 */
import type { Permission } from '../attraction-memory.ts';
import { never, park, stay, to, type Table } from '../table.ts';
import { descriptionsOf } from './events.ts';
import {
  countDrop,
  countInvalidation,
  countRace,
  countRefusal,
  countRelocation,
  reserveFrame,
  sendAsk,
  sendEXack,
  sendEXnak,
  sendEXreq,
  sendFInv,
  sendRACE,
  sendRack,
  sendRreq,
  sendSack,
  sendSnak,
  sendSreq,
  sendWack,
  sendWreq,
  storeData,
  storeZeros,
  type MemoryContext,
} from './memory-actions.ts';

const states = {
  Inv: 'No copy and no frame',
  Shared: 'A copy to read, which may be dropped without an event',
  SharOwn: 'The master copy, to read. Other copies may exist',
  Excl: 'The only copy, to read and write',
  InvWShar: 'A frame reserved for a copy to read',
  InvWExcl: 'A frame reserved for the only copy',
  WExport: 'The master copy, on its way out. Another node may have taken and written it already',
  WFInv: 'The master copy, to be written once this node has heard its own FInv',
};

const events = {
  Read: 'The processor reads, and may not',
  Write: 'The processor writes, and may not',
  LoneWrite: 'The processor writes a master copy, and the view shows no other',
  AwaitedWrite: 'The same, but the view shows a node that awaits a copy',
  Drop: "A copy's frame is needed for another block",
  Export: "A master copy's frame is needed, and a destination has been chosen",
  Query: "A master copy's frame is needed, and the others must be asked for room",
  Swap: 'Nobody has room, so the victim is to be exchanged for the wanted block',
  Keep: 'Nobody has room, and no exchange is needed or possible',
  FirstTouch: "This node's request was the first for the block, which is all zeros",
  Invalidation: 'A Wack between two other nodes, or the FInv of another',
  EXreqWhenFull: 'An EXreq finds every frame of the set reserved or holding a master copy',
  SwappedIn: 'An exchange brings the block, into the frame that it has emptied',
  ...descriptionsOf('Rreq', 'Rack', 'Wreq', 'Wack', 'RACE', 'FInv'),
  ...descriptionsOf('EXreq', 'EXack', 'EXnak', 'Sreq', 'Sack', 'Snak'),
};

export type MemoryState = keyof typeof states;
export type MemoryEvent = keyof typeof events;
export type MemoryTable = Table<MemoryState, MemoryEvent, MemoryContext>;

export const permissionIn: Readonly<Record<MemoryState, Permission>> = {
  Inv: 'none',
  Shared: 'read',
  SharOwn: 'read',
  Excl: 'write',
  InvWShar: 'none',
  InvWExcl: 'none',
  WExport: 'none',
  WFInv: 'none',
};

const noMiss = never('Read', 'Write', 'LoneWrite', 'AwaitedWrite');
const noAnswer = never('FirstTouch', 'Rack', 'Wack', 'RACE', 'FInv');
const noArrival = never('EXreq', 'EXreqWhenFull', 'SwappedIn');
const noVictim = never('Drop', 'Export', 'Query');
const noEviction = never('Swap', 'Keep', 'EXack', 'EXnak', 'Sack', 'Snak');

/** The requester's directory was out of date, or the block is leaving. */
const turnAway = { Rreq: stay(sendRACE), Wreq: stay(sendRACE), Sreq: stay(sendSnak, countRefusal) };

const asOwner = {
  Rreq: to('SharOwn', sendRack),
  Wreq: to('Inv', sendWack, countInvalidation),
  Sreq: to('Inv', sendSack),
  Export: to('WExport', sendEXreq),
  Query: to('WExport', sendAsk),
  ...never('Drop', 'Invalidation'),
  ...noMiss,
  ...noAnswer,
  ...noArrival,
  ...noEviction,
};

const whileReserved = {
  ...turnAway,
  ...noMiss,
  ...noAnswer,
  ...noArrival,
  ...noVictim,
  ...noEviction,
  FirstTouch: to('Excl', storeZeros),
  Invalidation: stay(),
  // An eviction brings the very block that we want. Our request will draw a RACE, to be ignored.
  EXreq: to('SharOwn', storeData, sendEXack),
};

export const memoryTable: MemoryTable = {
  name: 'memory',
  states,
  events,
  rows: {
    Inv: {
      Read: to('InvWShar', reserveFrame, sendRreq),
      Write: to('InvWExcl', reserveFrame, sendWreq),
      Invalidation: stay(),
      EXreq: to('SharOwn', reserveFrame, storeData, sendEXack),
      EXreqWhenFull: stay(sendEXnak, countRefusal),
      SwappedIn: to('SharOwn', reserveFrame, storeData),
      ...turnAway,
      ...never('LoneWrite', 'AwaitedWrite'),
      ...noAnswer,
      ...noVictim,
      ...noEviction,
    },
    Shared: {
      Write: to('InvWExcl', sendWreq),
      Drop: to('Inv', countDrop),
      Invalidation: to('Inv', countInvalidation),
      EXreq: to('SharOwn', storeData, sendEXack),
      ...turnAway,
      ...never('Read', 'LoneWrite', 'AwaitedWrite'),
      ...never('Export', 'Query', 'EXreqWhenFull', 'SwappedIn'),
      ...noAnswer,
      ...noEviction,
    },
    SharOwn: {
      ...asOwner,
      Write: to('WFInv', sendFInv),
      LoneWrite: to('Excl'),
      // We may have sent that node a Rack which nobody has heard yet.
      AwaitedWrite: to('WFInv', sendFInv),
    },
    Excl: asOwner,
    InvWShar: {
      ...whileReserved,
      Rack: to('Shared', storeData),
      RACE: stay(sendRreq, countRace),
    },
    InvWExcl: {
      ...whileReserved,
      Wack: to('Excl', storeData),
      RACE: stay(sendWreq, countRace),
    },
    WExport: {
      Export: stay(sendEXreq),
      Swap: stay(sendSreq),
      Keep: to('SharOwn'),
      EXack: to('Inv', countRelocation),
      EXnak: to('SharOwn'),
      Sack: to('Inv', countRelocation),
      Snak: to('SharOwn'),
      ...turnAway,
      ...never('Drop', 'Query', 'Invalidation'),
      ...noMiss,
      ...noAnswer,
      ...noArrival,
    },
    WFInv: {
      FInv: to('Excl'),
      // Our answer will follow our FInv on the bus, and so has to carry what we are about to write.
      Rreq: park,
      Wreq: park,
      Sreq: stay(sendSnak, countRefusal),
      ...never('FirstTouch', 'Rack', 'Wack', 'RACE', 'Invalidation'),
      ...noMiss,
      ...noArrival,
      ...noVictim,
      ...noEviction,
    },
  },
};
