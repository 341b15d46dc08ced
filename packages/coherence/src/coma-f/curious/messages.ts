import type { Message } from '../../message.ts';
import { reply, request } from '../messages.ts';

export const toOffers = {
  Subscribe: request('Registers a region of curiosity'),
  Unsubscribe: request('Withdraws one'),
  Publish: request('The master has finished writing the block'),
  CuriousRequest: request('Answers a notice: asks for a copy, and leaves the master where it is'),
  Taken: reply('The subscriber has kept the pushed copy'),
  Declined: reply('The push has come to nothing'),
};

export const toSubscriber = {
  Subscribed: reply('The home has changed its list of subscriptions'),
  CuriousNotice: request('Names a block that the subscriber may want'),
  ForwardPush: request('Tells the master to send the subscriber a copy'),
  CuriousData: request('Carries a copy that no processor is waiting for'),
};

export type OffersMessage = Message<keyof typeof toOffers>;
export type SubscriberMessage = Message<keyof typeof toSubscriber>;

/** The bits of a `Subscribe`'s third field. The first two are the subscription's id and length. */
export const Wish = { push: 1, publish: 2, relocate: 4 } as const;
