import type { Message, MessageKind } from '../message.ts';

export const request = (description: string): MessageKind => ({ role: 'request', description });
export const reply = (description: string): MessageKind => ({ role: 'reply', description });

export const toHome = {
  ReadRequest: request('Asks for a copy to read'),
  WriteRequest: request('Asks for the only copy'),
  Dropped: request('A sharer has given up its copy'),
  Relocate: request('Carries a master copy that has been evicted'),
  Ack: reply('A forwarded request or an invalidation has been carried out'),
  Accept: reply('The sender is now the master'),
  Refuse: reply('The sender cannot become the master'),
};

export const toMemory = {
  ForwardRead: request('Tells the master to send the requester the block, and keep a copy'),
  ForwardWrite: request('Tells the master to send the requester the block, and keep nothing'),
  Invalidate: request('Tells a sharer to give up its copy'),
  Promote: request('Asks a sharer to become the master'),
  Inject: request('Carries the last copy, and asks the node to find it a frame'),
  Data: reply('Carries the block, and the mastership with it'),
  Blank: reply(
    'Nobody has touched the block: it is all zeros, and the requester has the only copy',
  ),
  Grant: reply('Every other copy has gone'),
  Released: reply('The evicted block has a new master'),
  Returned: reply('Carries the evicted block back, since nobody had room for it'),
};

export type HomeMessage = Message<keyof typeof toHome>;
export type MemoryMessage = Message<keyof typeof toMemory>;

/** As the fields of a Refuse, there was room outside the block's columns. Of an Inject, use it. */
export const ABOUT_COLUMNS: readonly number[] = [1];
