import type { Host } from '../protocol.ts';
import type { HomeMessage, LineMessage } from './messages.ts';

export const NOBODY = -1;

/** What the home has and knows of one line. */
export interface Entry<State extends string = string> {
  block: number;
  state: State;
  /** Home memory. There is nothing here for a line of zeros, or while a node has it modified. */
  data: Uint8Array | undefined;
  /** The owner or the sharers. One that has dropped its copy stays listed until it is invalidated. */
  holders: number[];
  /** Whose read or write is under way. */
  requester: number;
  /** The nodes that have been sent an invalidation and have not answered, and those of them told to retry. */
  acksDue: number[];
  retried: number[];
  parked: HomeMessage[];
}

export interface HomeContext {
  host: Host;
  entry: Entry;
  /** The sender of the message, and the data that came with it. */
  node: number;
  data: Uint8Array | undefined;
}

const without = (nodes: number[], node: number) => nodes.filter((other) => other !== node);

function answer(
  { host, entry }: HomeContext,
  node: number,
  kind: LineMessage['kind'],
  data?: Uint8Array,
): void {
  const { block } = entry;
  host.send({ kind, source: host.node, destination: node, block, requester: node, data });
}

function supply(context: HomeContext, kind: 'DataShared' | 'DataModified'): void {
  const { host, entry } = context;
  answer(context, entry.requester, kind, entry.data ?? new Uint8Array(host.blockBytes));
  entry.holders.push(entry.requester);
  entry.requester = NOBODY;
}

export function begin({ entry, node }: HomeContext): void {
  entry.requester = node;
  entry.holders = without(entry.holders, node);
}

export function sendShared(context: HomeContext): void {
  supply(context, 'DataShared');
}

export function sendModified(context: HomeContext): void {
  supply(context, 'DataModified');
  context.entry.data = undefined;
}

export function invalidateHolders({ host, entry }: HomeContext): void {
  const { block, requester } = entry;
  for (const destination of entry.holders)
    host.send({ kind: 'Invalidate', source: host.node, destination, block, requester });
  entry.acksDue = entry.holders;
  entry.holders = [];
}

export function countAck({ entry, node }: HomeContext): void {
  entry.acksDue = without(entry.acksDue, node);
}

/** A copy, because a message's bytes are a slice of a larger buffer, which they would keep alive. */
export function updateMemory({ entry, data }: HomeContext): void {
  if (data) entry.data = new Uint8Array(data);
}

export function acknowledgeWriteBack(context: HomeContext): void {
  context.entry.holders = [];
  answer(context, context.node, 'WriteBackAck');
}

export function sendRetry(context: HomeContext): void {
  context.host.counters.retries!++;
  context.entry.retried.push(context.node);
  answer(context, context.node, 'Retry');
}

export function resumeIfRetried(context: HomeContext): void {
  const { entry, node } = context;
  if (!entry.retried.includes(node)) return;
  entry.retried = without(entry.retried, node);
  answer(context, node, 'Resume');
}
