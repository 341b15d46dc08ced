/**
 * Curious caching at an attraction memory. Chiou's thesis only sketches it for a machine with no
 * bus, so this table is our own. No offer reserves a frame, and so it needs no state of its own.
 */
import { never, park, stay, to, type Table } from '../../table.ts';
import { reserveFrame, storeData, tellHome, type MemoryContext } from '../memory-actions.ts';
import { memoryTable, type MemoryState } from '../memory-table.ts';
import { toSubscriber } from './messages.ts';

const events = {
  Publish: 'The processor publishes the block',
  Release: 'The processor has no more use for the block',
  ForwardPush: toSubscriber.ForwardPush.description,
  CuriousNotice: 'A notice comes, and there is room for the block',
  CuriousData: 'A pushed copy comes, and there is room for it',
  UnwantedData: 'A pushed copy comes, and there is no room or no subscription',
};

export type SubscriberEvent = keyof typeof events;
export type SubscriberTable = Table<MemoryState, SubscriberEvent, MemoryContext>;

const announce = (context: MemoryContext) => tellHome(context, 'Publish');
const askForCopy = (context: MemoryContext) => tellHome(context, 'CuriousRequest');
const reportTaken = (context: MemoryContext) => tellHome(context, 'Taken');
const decline = (context: MemoryContext) => tellHome(context, 'Declined');
const reportRelease = (context: MemoryContext) => tellHome(context, 'Dropped');

function pushData(context: MemoryContext): void {
  const { host, block, requester } = context;
  const data = context.frame().slice();
  host.send({
    kind: 'CuriousData',
    source: host.node,
    destination: requester,
    block,
    requester,
    data,
  });
}

/** Room is looked for only for a block that has no frame, and the home pushes only to a non-sharer. */
const withCopy = { ...never('CuriousNotice', 'CuriousData', 'UnwantedData'), Release: stay() };

/** The processor is stalled, and its own request will bring the block. */
const whileMissing = {
  ...never('Publish', 'Release', 'CuriousNotice', 'CuriousData'),
  UnwantedData: stay(decline),
};

export const subscriberTable: SubscriberTable = {
  name: 'subscriber',
  states: memoryTable.states,
  events,
  rows: {
    Invalid: {
      Publish: stay(),
      Release: stay(),
      CuriousNotice: stay(askForCopy),
      CuriousData: to('Shared', reserveFrame, storeData, reportTaken),
      UnwantedData: stay(decline),
      ...never('ForwardPush'),
    },
    Shared: {
      ...withCopy,
      Publish: stay(),
      Release: to('Invalid', reportRelease),
      ...never('ForwardPush'),
    },
    MasterShared: { ...withCopy, Publish: stay(), ForwardPush: stay(pushData) },
    Exclusive: {
      ...withCopy,
      Publish: to('MasterShared', announce),
      ForwardPush: to('MasterShared', pushData),
    },
    AwaitingCopy: { ...whileMissing, ForwardPush: park },
    AwaitingOwnership: { ...whileMissing, ...never('ForwardPush') },
    AwaitingData: { ...whileMissing, ForwardPush: park, ...never('UnwantedData') },
    // The copy would be invalidated as soon as the home reached our upgrade.
    AwaitingGrant: { ...whileMissing, ForwardPush: stay(decline), ...never('UnwantedData') },
    AwaitingRelease: { ...whileMissing, ForwardPush: stay(decline) },
  },
};
