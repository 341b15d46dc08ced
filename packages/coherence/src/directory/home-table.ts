/**
 * The directory, at a line's home. The stable states and the rule for a crossed request are from
 * Ang, Chiou and Arvind's memo on StarT-NG; the rest is our own.
 *
 * Nothing is forwarded: a modified line comes back through home, and its owner loses it even to a reader.
 */
import { never, park, stay, to, type Table } from '../table.ts';
import {
  acknowledgeWriteBack,
  begin,
  countAck,
  invalidateHolders,
  resumeIfRetried,
  sendModified,
  sendRetry,
  sendShared,
  updateMemory,
  type HomeContext,
} from './home-actions.ts';
import { descriptionsOf, toHome } from './messages.ts';

const states = {
  Uncached: 'Only home memory has the line',
  Shared: 'Home memory has the line, and the listed nodes may have copies',
  Modified: 'One node has the only good copy',
  BusyReading: 'A read waits for the owner to give the line up',
  BusyWriting: 'A write waits for every other copy to go',
};

const events = {
  ...descriptionsOf(toHome),
  CrossedRequest: 'A ReadRequest or WriteRequest from a node whose InvalidateAck is still due',
  AllAcked: 'No acknowledgement is still due',
};

export type HomeState = keyof typeof states;
export type HomeEvent = keyof typeof events;

const notInvalidating = never('InvalidateAck', 'CrossedRequest', 'AllAcked');

const whileBusy = {
  ReadRequest: park,
  WriteRequest: park,
  // The sender may be holding our invalidation until this request is answered.
  CrossedRequest: stay(sendRetry),
  // It has crossed our invalidation, whose acknowledgement will therefore carry no data.
  WriteBack: stay(updateMemory, acknowledgeWriteBack),
  InvalidateAck: stay(updateMemory, countAck, resumeIfRetried),
};

export const homeTable: Table<HomeState, HomeEvent, HomeContext> = {
  name: 'home',
  states,
  events,
  rows: {
    Uncached: {
      ReadRequest: to('Shared', begin, sendShared),
      WriteRequest: to('Modified', begin, sendModified),
      ...never('WriteBack'),
      ...notInvalidating,
    },
    Shared: {
      ReadRequest: stay(begin, sendShared),
      WriteRequest: to('BusyWriting', begin, invalidateHolders),
      ...never('WriteBack'),
      ...notInvalidating,
    },
    Modified: {
      ReadRequest: to('BusyReading', begin, invalidateHolders),
      WriteRequest: to('BusyWriting', begin, invalidateHolders),
      WriteBack: to('Uncached', updateMemory, acknowledgeWriteBack),
      ...notInvalidating,
    },
    BusyReading: { ...whileBusy, AllAcked: to('Shared', sendShared) },
    BusyWriting: { ...whileBusy, AllAcked: to('Modified', sendModified) },
  },
};
