/**
 * COMA-F at a block's home, which has a directory entry but no memory for it. The home runs one
 * transaction on a block at a time, and parks the rest. The transient states are our own.
 */
import { never, park, stay, to, type Table } from '../table.ts';
import { homeStates, type HomeState } from './directory.ts';
import {
  acceptorBecomesMaster,
  begin,
  countAck,
  forwardRead,
  forwardWrite,
  grant,
  holdData,
  inject,
  invalidateSharers,
  masterBecomesSharer,
  noteRefusal,
  promote,
  releaseEvictor,
  removeSharer,
  requesterBecomesMaster,
  returnToEvictor,
  sendBlank,
  supplyHeldData,
  type HomeContext,
} from './home-actions.ts';
import { toHome } from './messages.ts';

const events = {
  ReadRequest: toHome.ReadRequest.description,
  WriteRequest: 'A node other than the master asks for the only copy',
  Upgrade: 'A WriteRequest from the master, which needs no data',
  Dropped: toHome.Dropped.description,
  Relocate: 'The master has evicted the block',
  EarlyRelocate: 'A Relocate from a reader that the home does not yet know as the master',
  Ack: toHome.Ack.description,
  AllAcked: 'No acknowledgement is still due',
  Accept: toHome.Accept.description,
  Refuse: toHome.Refuse.description,
  SharerFound: 'Nobody is asking for the evicted block, but a sharer has a copy',
  RoomFound: 'The evicted block is the last copy, and a node that has not refused it may have room',
  NoRoomFound: 'Every other node has refused the evicted block, or holds only master copies',
};

export type HomeEvent = keyof typeof events;
export type HomeTable = Table<HomeState, HomeEvent, HomeContext>;

const noAcks = never('Ack', 'AllAcked');
const noOfferOut = never('Accept', 'Refuse');
const noSearch = never('SharerFound', 'RoomFound', 'NoRoomFound');

const whileBusy = {
  ReadRequest: park,
  WriteRequest: park,
  Dropped: stay(removeSharer),
};

export const homeTable: HomeTable = {
  name: 'home',
  states: homeStates,
  events,
  rows: {
    Untouched: {
      ReadRequest: to('Placed', begin, sendBlank, requesterBecomesMaster),
      WriteRequest: to('Placed', begin, sendBlank, requesterBecomesMaster),
      ...never('Upgrade', 'Dropped', 'Relocate', 'EarlyRelocate'),
      ...noAcks,
      ...noOfferOut,
      ...noSearch,
    },
    Placed: {
      ReadRequest: to('AwaitingHandover', begin, forwardRead),
      WriteRequest: to('AwaitingAcks', begin, forwardWrite, invalidateSharers),
      Upgrade: to('AwaitingAcks', begin, invalidateSharers),
      Dropped: stay(removeSharer),
      Relocate: to('Holding', holdData),
      ...never('EarlyRelocate'),
      ...noAcks,
      ...noOfferOut,
      ...noSearch,
    },
    AwaitingHandover: {
      // The newest copy becomes the master, being the one least likely to be evicted soon.
      Ack: to('Placed', masterBecomesSharer, requesterBecomesMaster),
      // The eviction crossed our forward, and brought us the data that the reader wants.
      Relocate: to('Placed', holdData, supplyHeldData, releaseEvictor, requesterBecomesMaster),
      EarlyRelocate: park,
      Upgrade: park,
      ...whileBusy,
      ...never('AllAcked'),
      ...noOfferOut,
      ...noSearch,
    },
    AwaitingAcks: {
      Ack: stay(countAck),
      // The eviction crossed our forward, and stands in for the master's acknowledgement.
      Relocate: stay(holdData, supplyHeldData, releaseEvictor, countAck),
      AllAcked: to('Placed', grant, requesterBecomesMaster),
      Upgrade: park,
      ...whileBusy,
      ...never('EarlyRelocate'),
      ...noOfferOut,
      ...noSearch,
    },
    Holding: {
      // A node that is asking for the block has a frame reserved for it, so these two go first.
      ReadRequest: to('Placed', begin, supplyHeldData, releaseEvictor, requesterBecomesMaster),
      WriteRequest: to('AwaitingAcks', begin, supplyHeldData, releaseEvictor, invalidateSharers),
      SharerFound: to('AwaitingAccept', promote),
      RoomFound: to('AwaitingAccept', inject),
      // The evictor looks at its set again, where a frame may have come free in the meantime.
      NoRoomFound: to('Placed', returnToEvictor),
      ...never('Upgrade', 'Dropped', 'Relocate', 'EarlyRelocate'),
      ...noAcks,
      ...noOfferOut,
    },
    AwaitingAccept: {
      Accept: to('Placed', releaseEvictor, acceptorBecomesMaster),
      Refuse: to('Holding', noteRefusal),
      ...whileBusy,
      ...never('Upgrade', 'Relocate', 'EarlyRelocate'),
      ...noAcks,
      ...noSearch,
    },
    AwaitingTaker: {
      Upgrade: park,
      Relocate: park,
      ...whileBusy,
      ...never('EarlyRelocate'),
      ...noAcks,
      ...noOfferOut,
      ...noSearch,
    },
  },
};
