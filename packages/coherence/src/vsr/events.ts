/** The events of VSR-COMA's bus, by the thesis's names less their prefix `Bus`. */
import type { Message, MessageKind } from '../message.ts';

const request = (description: string): MessageKind => ({ role: 'request', description });
const reply = (description: string): MessageKind => ({ role: 'reply', description });

export const busEvents = {
  Rreq: request('Asks the owner for a copy to read'),
  Rack: reply('Carries a copy'),
  Wreq: request('Asks the owner for the only copy'),
  Wack: reply('Carries the block and its ownership, and invalidates every other copy'),
  RACE: reply('The addressee does not own the block, or is evicting it: ask again'),
  FInv: request('The owner invalidates every other copy'),
  EXreq: request('Carries an evicted block, and asks the addressee to own it'),
  EXack: reply('The sender now owns the evicted block'),
  EXnak: reply('The sender has no room for it'),
  Ask: request('Asks every node what room it has for a block'),
  Answ: reply('Says what room the sender has'),
  Sreq: request('Carries an evicted block, and asks for the wanted one in exchange'),
  Sack: reply('Carries the wanted block. Both blocks have changed owners'),
  Snak: reply('The sender cannot make the exchange'),
};

export type Kind = keyof typeof busEvents;

/** A frame is named by its way, and is always the sender's. An Answ has its room there instead. */
export interface BusEvent extends Message<Kind> {
  fields: readonly [way: number, wanted?: number] & readonly number[];
}

export const wayIn = ({ fields }: BusEvent): number => fields[0];

/** The block that an exchange is for. Its `block` is the victim. */
export const wantedIn = ({ fields }: BusEvent): number => fields[1]!;

export const carriesData = (kind: Kind): boolean =>
  kind === 'Rack' || kind === 'Wack' || kind === 'EXreq' || kind === 'Sreq' || kind === 'Sack';

export const invalidates = (kind: Kind): boolean => kind === 'Wack' || kind === 'FInv';

/** A node that knows no owner for a block addresses its request to itself. */
export const isClaim = ({ kind, source, destination }: BusEvent): boolean =>
  source === destination && (kind === 'Rreq' || kind === 'Wreq');

export const descriptionsOf = <Some extends Kind>(...kinds: Some[]): Record<Some, string> =>
  Object.fromEntries(kinds.map((kind) => [kind, busEvents[kind].description])) as Record<
    Some,
    string
  >;
