/** A bus lives in one node, so whatever joins it to a memory or to another bus is a message. */
import type { MessageKind } from '../message.ts';

const request = (description: string): MessageKind => ({ role: 'request', description });
const reply = (description: string): MessageKind => ({ role: 'reply', description });

export const fromLeaf = {
  ReadMiss: request('The processor reads, and may not'),
  WriteMiss: request('The processor writes, and may not'),
  Value: reply('Carries the item, for a transaction that waits for it'),
  Invalidated: reply('The copy has gone. Only `strict` sends it'),
};

export const toLeaf = {
  Copy: reply('Carries the item, and lets the read go on'),
  OnlyCopy: reply('Carries the item, and lets the write go on'),
  Grant: reply('The copy is now the only one, and the write may go on'),
  Go: reply('The access may go on, since an `Install` has crossed its miss'),
  Install: request('Carries an injected item, for a free frame'),
  Invalidate: request('Tells the leaf to give up its copy'),
  Supply: request('Tells the leaf to send the item, and keep a copy'),
  Surrender: request('Tells the leaf to send the item, and keep nothing'),
};

/** A directory's input buffer: what the filter lets through from the bus below. */
export const upward = {
  ReadBelow: request('A read that nobody on the bus below answered'),
  ReadToWriteBelow: request('The same, on behalf of a write'),
  EraseBelow: request('An erase by a subsystem on the bus below'),
  DataBelow: reply('Data on the bus below, after the directory has asked for it'),
  AnsweredOutBelow: reply('An out that met another copy, after the directory has asked for data'),
  OutBelow: request('An out that met no other copy'),
  InjectBelow: request("An inject that nobody took, which may be the directory's own"),
  UpBelow: reply('An up on the bus below'),
  Echo: reply("The directory's own erase has been on the bus below"),
};

/** A directory's output buffer below. */
export const downward = {
  Read: request('`r`: somebody wants a copy'),
  Erase: request('`e`: give up every copy'),
  Data: reply('`d`: carries a copy'),
  Exclusive: reply('`x`: the erase has won'),
  Inject: request('`i`: carries the only copy, which is looking for room'),
  Leave: request('`l`: the item must leave this subsystem'),
};

export type Command = keyof typeof toLeaf;
export type Report = keyof typeof upward;
export type Downward = keyof typeof downward;
export type TransactionKind = Downward | 'Out' | 'Up';

/** What a transaction, or a message about one, carries. */
export interface Cargo {
  block: number;
  /** Only says whom to charge for the time. The protocol never looks at it. */
  requester: number;
  data?: Uint8Array | undefined;
  /** How often an inject has been turned away. */
  refusals?: number | undefined;
}

/** Stands for the directory above a bus, where a subsystem's number could. */
export const PARENT = -1;

export interface Transaction extends Cargo {
  kind: TransactionKind;
  from: number;
  /** Marks a read whose sender will erase as soon as it has the data. */
  toWrite?: true | undefined;
}

/** Stands before an item that is in the columns which a miss needs, and goes even if there is room. */
export const MUST_GO = -1;

/** Something from beneath a subsystem, for its controller. */
export interface Arrival extends Cargo {
  kind: Report | 'ReadMiss' | 'WriteMiss';
  from: number;
  /** The items that a leaf with a full set would rather lose. */
  leastUsed?: readonly number[] | undefined;
}

export const descriptionsOf = <Kind extends string>(kinds: Record<Kind, MessageKind>) =>
  Object.fromEntries(
    Object.entries<MessageKind>(kinds).map(([kind, { description }]) => [kind, description]),
  ) as Record<Kind, string>;
