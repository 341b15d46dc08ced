import type { Message, MessageKind } from '../message.ts';

const request = (description: string): MessageKind => ({ role: 'request', description });
const reply = (description: string): MessageKind => ({ role: 'reply', description });

export const toHome = {
  ReadRequest: request('Asks for a copy to read'),
  WriteRequest: request('Asks for the only copy'),
  WriteBack: request('Carries a modified line that is being replaced'),
  InvalidateAck: reply('The sender has no copy now. Carries the line, if it was modified'),
};

export const toLine = {
  Invalidate: request('Tells a node to give up its copy, if it still has one'),
  DataShared: reply('Carries the line, to read'),
  DataModified: reply('Carries the line, of which every other copy has gone'),
  WriteBackAck: reply('Home memory has the line'),
  Retry: reply('The request has crossed an invalidation, and will not be served'),
  Resume: reply('That invalidation has been acknowledged, so the request may be made again'),
};

export type HomeMessage = Message<keyof typeof toHome>;
export type LineMessage = Message<keyof typeof toLine>;

export const isForHome = (message: Message): message is HomeMessage => message.kind in toHome;

export const isMiss = ({ kind }: Message): boolean =>
  kind === 'ReadRequest' || kind === 'WriteRequest';

export const descriptionsOf = <Kind extends string>(kinds: Record<Kind, MessageKind>) =>
  Object.fromEntries(
    Object.entries<MessageKind>(kinds).map(([kind, { description }]) => [kind, description]),
  ) as Record<Kind, string>;
