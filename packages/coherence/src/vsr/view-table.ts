/**
 * What each event does to a node's directory and to its view of the others' frames. As in the
 * thesis, that depends on the node's part in the event, which here takes the place of a state.
 *
 * A node records the effect of its own reply when it hears that reply, where the thesis records it
 * on sending. So all mirrors agree after each event, and an event's purge cannot undo a later one.
 */
import { never, stay, type Table } from '../table.ts';
import { descriptionsOf } from './events.ts';
import {
  addresseeExcl,
  addresseeHasWanted,
  addresseeInv,
  addresseeOwns,
  addresseePassedOver,
  addresseeShared,
  addresseeSharOwn,
  exchangeOwners,
  purgeSharers,
  senderExcl,
  senderInv,
  senderInvWExcl,
  senderInvWShar,
  senderOwns,
  senderSharOwn,
  senderWExport,
  type ViewContext,
} from './view-actions.ts';

const states = {
  Sender: 'This node sent the event',
  Addressee: 'Another node sent it to this one',
  Other: 'This node only overhears it',
};

const events = {
  FirstTouch: 'The first Rreq or Wreq for a block, which creates it at the sender',
  GrantedRreq: 'An Rreq that this node will answer with a copy',
  ...descriptionsOf('Rreq', 'Rack', 'Wreq', 'Wack', 'RACE', 'FInv'),
  ...descriptionsOf('EXreq', 'EXack', 'EXnak', 'Sreq', 'Sack', 'Snak'),
};

export type Part = keyof typeof states;
export type ViewEvent = keyof typeof events;
export type ViewTable = Table<Part, ViewEvent, ViewContext>;

const othersRequests = {
  Rreq: stay(senderInvWShar),
  Wreq: stay(senderInvWExcl),
  EXreq: stay(senderWExport),
  Sreq: stay(senderWExport),
};

export const viewTable: ViewTable = {
  name: 'view',
  states,
  events,
  rows: {
    Sender: {
      FirstTouch: stay(senderOwns),
      Rreq: stay(),
      Rack: stay(addresseeShared),
      Wreq: stay(),
      Wack: stay(addresseeOwns, addresseeExcl, purgeSharers),
      RACE: stay(addresseePassedOver),
      FInv: stay(purgeSharers),
      EXreq: stay(),
      EXack: stay(senderOwns, addresseeInv),
      EXnak: stay(addresseeSharOwn),
      Sreq: stay(),
      Sack: stay(exchangeOwners, addresseeHasWanted),
      Snak: stay(addresseeSharOwn),
      ...never('GrantedRreq'),
    },
    Addressee: {
      ...othersRequests,
      // Not yet Shared: an FInv of ours may come before our Rack, and would purge the entry.
      GrantedRreq: stay(senderInvWShar),
      Rack: stay(senderSharOwn),
      Wack: stay(addresseeOwns, senderInv, purgeSharers),
      RACE: stay(),
      EXack: stay(senderOwns, senderSharOwn),
      EXnak: stay(),
      Sack: stay(exchangeOwners, senderSharOwn),
      Snak: stay(),
      ...never('FirstTouch', 'FInv'),
    },
    Other: {
      ...othersRequests,
      FirstTouch: stay(senderOwns, senderExcl),
      Rack: stay(senderSharOwn, addresseeShared),
      Wack: stay(addresseeOwns, senderInv, addresseeExcl, purgeSharers),
      RACE: stay(addresseePassedOver),
      FInv: stay(senderExcl, purgeSharers),
      EXack: stay(senderOwns, senderSharOwn, addresseeInv),
      EXnak: stay(addresseeSharOwn),
      Sack: stay(exchangeOwners, senderSharOwn, addresseeHasWanted),
      Snak: stay(addresseeSharOwn),
      ...never('GrantedRreq'),
    },
  },
};
