import type { Host } from '../protocol.ts';
import type { SubscriberMessage } from './curious/messages.ts';
import { NOBODY, type Entry } from './directory.ts';
import { ABOUT_COLUMNS, type MemoryMessage } from './messages.ts';

export interface HomeContext {
  host: Host;
  entry: Entry;
  /** The sender of the message, or the node picked to take an evicted block. */
  node: number;
  /** The data that came with the event. */
  data: Uint8Array | undefined;
}

export function tell(
  { host, entry }: HomeContext,
  destination: number,
  kind: (MemoryMessage | SubscriberMessage)['kind'],
  requester: number,
  data?: Uint8Array,
  fields?: readonly number[],
): void {
  host.send({ kind, source: host.node, destination, block: entry.block, requester, data, fields });
}

export function removeSharer({ entry, node }: HomeContext): void {
  entry.sharers = entry.sharers.filter((sharer) => sharer !== node);
}

// Reads and writes

export function begin(context: HomeContext): void {
  context.entry.requester = context.node;
  removeSharer(context);
}

export function sendBlank(context: HomeContext): void {
  tell(context, context.entry.requester, 'Blank', context.entry.requester);
}

export function forwardRead(context: HomeContext): void {
  tell(context, context.entry.master, 'ForwardRead', context.entry.requester);
}

export function forwardWrite(context: HomeContext): void {
  const { entry } = context;
  entry.acksDue++;
  entry.lastHolder = entry.master;
  tell(context, entry.master, 'ForwardWrite', entry.requester);
}

export function invalidateSharers(context: HomeContext): void {
  const { entry } = context;
  for (const sharer of entry.sharers) {
    entry.acksDue++;
    entry.lastHolder = sharer;
    tell(context, sharer, 'Invalidate', entry.requester);
  }
  entry.sharers = [];
}

export function countAck({ entry }: HomeContext): void {
  entry.acksDue--;
}

export function grant(context: HomeContext): void {
  tell(context, context.entry.requester, 'Grant', context.entry.requester);
}

export function masterBecomesSharer({ entry }: HomeContext): void {
  entry.sharers.push(entry.master);
}

export function requesterBecomesMaster({ entry }: HomeContext): void {
  entry.master = entry.requester;
  entry.requester = NOBODY;
}

// Relocation

export function holdData({ entry, data }: HomeContext): void {
  entry.data = data;
}

export function supplyHeldData(context: HomeContext): void {
  const { requester, data } = context.entry;
  tell(context, requester, 'Data', requester, data);
}

export function promote(context: HomeContext): void {
  tell(context, context.node, 'Promote', context.entry.master);
}

export function inject(context: HomeContext): void {
  const { master, data, columns } = context.entry;
  const insistence = columns === 'overruled' ? ABOUT_COLUMNS : undefined;
  tell(context, context.node, 'Inject', master, data, insistence);
}

export function noteRefusal(context: HomeContext): void {
  // A sharer refuses only if it has given up its copy.
  removeSharer(context);
  context.entry.refusedBy.push(context.node);
}

export function releaseEvictor(context: HomeContext): void {
  tell(context, context.entry.master, 'Released', context.entry.master);
  endRelocation(context.entry);
}

export function returnToEvictor(context: HomeContext): void {
  const { master, data } = context.entry;
  tell(context, master, 'Returned', master, data);
  endRelocation(context.entry);
}

export function acceptorBecomesMaster(context: HomeContext): void {
  removeSharer(context);
  context.entry.master = context.node;
}

function endRelocation(entry: Entry): void {
  entry.data = undefined;
  entry.refusedBy = [];
  entry.columns = 'respected';
}
