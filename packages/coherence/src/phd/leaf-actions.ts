import type { Host } from '../protocol.ts';
import type { LeafStore } from './leaf-store.ts';
import { send, sendUp, type Place } from './messages.ts';

export interface LeafContext extends Place {
  store: LeafStore;
  /** The data that came with the event. */
  data?: Uint8Array | undefined;
  /** For a test-and-set: where its word is in the block or, once it has failed, the word itself. */
  fields?: readonly number[];
  /** Ends this node's test-and-set. */
  fail(word: number): void;
}

/** The 32-bit word that a test-and-set looks at. */
export function wordAt(host: Host, block: number, copy: Uint8Array, offset: number): number {
  if (host.wordIn) return host.wordIn(block, copy);
  return new DataView(copy.buffer, copy.byteOffset).getInt32(offset, true);
}

const copyOf = ({ store, block }: LeafContext) => ({ data: new Uint8Array(store.read(block)) });

export function storeData({ store, block, data }: LeafContext): void {
  store.write(block, data!);
}

// Reads

export function requestCopy(context: LeafContext): void {
  sendUp(context, 'FindForRead');
}

export function supplyCopy(context: LeafContext): void {
  send(context, 'ReadData', context.requester, copyOf(context));
}

export function redirectRead(context: LeafContext): void {
  context.host.counters.redirectedReads!++;
  sendUp(context, 'RedirectRead');
}

export function confirm(context: LeafContext): void {
  sendUp(context, 'Confirm', { data: context.data });
}

// Writes

export function requestWrite(context: LeafContext): void {
  sendUp(context, 'FindForWrite');
}

export function passOwnership(context: LeafContext): void {
  send(context, 'Ownership', context.requester, copyOf(context));
}

export function acknowledge(context: LeafContext): void {
  sendUp(context, 'Ack');
}

export function acknowledgeAsWriter(context: LeafContext): void {
  sendUp(context, 'WriterAck');
}

export function countInvalidation({ host }: LeafContext): void {
  host.counters.invalidations++;
}

// Test-and-set

export function requestTest(context: LeafContext): void {
  sendUp(context, 'FindForTest', { fields: context.fields! });
}

export function redirectTest(context: LeafContext): void {
  sendUp(context, 'RedirectTest', { fields: context.fields! });
}

/** If the word is zero, this leaf begins the write on the requester's behalf. */
export function testWord(context: LeafContext): void {
  const { host, store, block, requester, fields } = context;
  const word = wordAt(host, block, store.read(block), fields![0]!);
  if (word === 0) requestWrite(context);
  else send(context, 'TestFailed', requester, { fields: [word] });
}

export function failTest(context: LeafContext): void {
  context.host.counters.failedTests!++;
  context.fail(context.fields![0]!);
}

// Replacement

export function throwAway(context: LeafContext): void {
  context.host.counters.evictions++;
  sendUp(context, 'ThrowingAway');
}

export function leaveFrame({ host, store, block }: LeafContext): void {
  host.counters.evictions++;
  store.takeFrame(block);
}

export function requestTakeOver(context: LeafContext): void {
  send(context, 'TakeOver', context.tree.rootOf(context.block));
}

/** An ordinary write in this node's name, which changes nothing. */
export function requestNullWrite(context: LeafContext): void {
  context.host.counters.nullWrites!++;
  sendUp(context, 'FindForWrite', { requester: context.host.node });
}

export function countRelocation({ host }: LeafContext): void {
  host.counters.relocations++;
}
