import { confirmedChildren, hasCopy, isClear, NOBODY, type Entry } from './entry.ts';
import { sendDown, sendUp, type DirectoryMessage, type Place } from './messages.ts';

export interface DirectoryContext extends Place {
  entry: Entry;
  message: DirectoryMessage;
  /** The child that sent the message, if it came from below. */
  sender: number;
  /** Whether some child was confirmed before the event. */
  hadCopy: boolean;
}

const anyCopy = ({ host, entry }: DirectoryContext) => host.draw(confirmedChildren(entry));

// Marks

export function markInvalid({ entry, sender }: DirectoryContext): void {
  entry.marks[sender] = 'invalid';
}

export function markValid({ entry, sender }: DirectoryContext): void {
  entry.marks[sender] = 'valid';
}

export function markConfirmed({ entry, sender }: DirectoryContext): void {
  entry.marks[sender] = 'confirmed';
}

export function confirm(context: DirectoryContext): void {
  sendUp(context, 'Confirm', { data: context.message.data });
}

export function confirmIfFirst(context: DirectoryContext): void {
  if (!context.hadCopy) confirm(context);
}

/** An entry that is left empty has more to say, once it has `Cleared`. */
export function unconfirmIfLast(context: DirectoryContext): void {
  const { entry, hadCopy } = context;
  if (hadCopy && !hasCopy(entry) && !isClear(entry)) sendUp(context, 'Unconfirm');
}

export function throwAway(context: DirectoryContext): void {
  sendUp(context, 'ThrowingAway');
}

// Reads

export function forwardRead(context: DirectoryContext): void {
  sendUp(context, 'FindForRead');
}

export function redirectRead(context: DirectoryContext): void {
  sendUp(context, 'RedirectRead');
}

export function askCopy(context: DirectoryContext): void {
  sendDown(context, anyCopy(context), 'Read');
}

export function askWriter(context: DirectoryContext): void {
  sendDown(context, context.entry.locker, 'Read');
}

export function combine({ host, entry, requester }: DirectoryContext): void {
  host.counters.combinedReads!++;
  entry.readers.push(requester);
}

export function feedRequester(context: DirectoryContext): void {
  feed(context, context.requester);
}

export function feedReaders(context: DirectoryContext): void {
  for (const reader of context.entry.readers.splice(0)) feed(context, reader);
}

function feed(context: DirectoryContext, reader: number): void {
  const { tree, entry, message } = context;
  const child = tree.childTowards(reader, entry.level);
  entry.marks[child] = 'confirmed';
  sendDown(context, child, 'ReadData', { requester: reader, data: message.data });
}

// Writes

export function forwardWrite(context: DirectoryContext): void {
  sendUp(context, 'FindForWrite');
}

export function noteLocker({ tree, entry, requester }: DirectoryContext): void {
  entry.locker = tree.childTowards(requester, entry.level);
  if (entry.marks[entry.locker] === 'invalid') entry.marks[entry.locker] = 'valid';
}

export function lockChildren(context: DirectoryContext): void {
  context.entry.marks.forEach((mark, child) => {
    if (mark !== 'invalid') sendDown(context, child, 'Lock');
  });
}

export function acknowledge(context: DirectoryContext): void {
  sendUp(context, 'Ack');
}

export function acknowledgeWriter(context: DirectoryContext): void {
  sendUp(context, 'WriterAck');
}

export function allowWrite(context: DirectoryContext): void {
  sendDown(context, context.entry.locker, 'WriteOk');
  context.entry.locker = NOBODY;
}

// Test-and-set

const wordOf = ({ message }: DirectoryContext) => ({ fields: message.fields!.slice(1) });

export function askTest(context: DirectoryContext): void {
  sendDown(context, anyCopy(context), 'Test', wordOf(context));
}

export function forwardTest(context: DirectoryContext): void {
  const isNew = context.message.kind === 'FindForTest';
  sendUp(context, isNew ? 'FindForTest' : 'RedirectTest', wordOf(context));
}
