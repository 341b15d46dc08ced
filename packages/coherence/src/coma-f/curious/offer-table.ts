/**
 * Curious caching at a block's home. A push is a read that the home runs on the subscriber's behalf.
 * The subscriber is a sharer before the copy leaves, and writes wait until it has answered, so no
 * invalidation can miss that copy or overtake it.
 */
import { never, stay, to, type Table } from '../../table.ts';
import { homeStates, NOBODY, type HomeState, type Offer } from '../directory.ts';
import { tell, type HomeContext } from '../home-actions.ts';
import { toOffers } from './messages.ts';

const events = {
  Interest: 'A publication, a relocation or a CuriousRequest calls for offers',
  NoticeDue: 'The next offer is a notice, for a node that has no copy',
  PushDue: 'The next offer is a push, for a node that has no copy',
  Taken: toOffers.Taken.description,
  Declined: toOffers.Declined.description,
};

export type OfferEvent = keyof typeof events;
export type OfferContext = HomeContext & { offers: readonly Offer[] };
export type OfferTable = Table<HomeState, OfferEvent, OfferContext>;

/** A node has at most one place in the queue. */
function queueOffers({ entry, offers }: OfferContext): void {
  const fresh = offers.filter(({ node }) => !entry.offers.some((old) => old.node === node));
  entry.offers = [...entry.offers, ...fresh];
}

function notify(context: OfferContext): void {
  tell(context, context.node, 'CuriousNotice', context.node);
}

function listSubscriber({ entry, node }: OfferContext): void {
  entry.sharers.push(node);
}

export function forwardPush(context: OfferContext): void {
  context.entry.requester = context.node;
  tell(context, context.entry.master, 'ForwardPush', context.node);
}

function unlistSubscriber({ entry }: OfferContext): void {
  entry.sharers = entry.sharers.filter((sharer) => sharer !== entry.requester);
}

function endPush({ entry }: OfferContext): void {
  entry.requester = NOBODY;
}

const whileBusy = {
  Interest: stay(queueOffers),
  ...never('NoticeDue', 'PushDue', 'Taken', 'Declined'),
};

export const offerTable: OfferTable = {
  name: 'offer',
  states: homeStates,
  events,
  rows: {
    Untouched: { ...whileBusy, ...never('Interest') },
    Placed: {
      ...whileBusy,
      NoticeDue: stay(notify),
      PushDue: to('AwaitingTaker', listSubscriber, forwardPush),
    },
    AwaitingHandover: whileBusy,
    AwaitingAcks: whileBusy,
    Holding: { ...whileBusy, ...never('Interest') },
    AwaitingAccept: whileBusy,
    AwaitingTaker: {
      ...whileBusy,
      Taken: to('Placed', endPush),
      Declined: to('Placed', unlistSubscriber, endPush),
    },
  },
};
