import { homeOf } from '../geometry.ts';
import type { Host } from '../protocol.ts';
import type { OffersMessage } from './curious/messages.ts';
import { ABOUT_COLUMNS, type HomeMessage, type MemoryMessage } from './messages.ts';

export interface Occasion {
  /** Whom the event serves: this node, unless it is another's request. */
  requester: number;
  /** The data that came with the event. */
  data?: Uint8Array | undefined;
  /** Where the block should go, if that has been decided. */
  way?: number;
  /** Whether it could have gone outside its columns. */
  hasRoomElsewhere?: boolean;
}

export interface MemoryContext {
  host: Host;
  block: number;
  requester: number;
  occasion: Occasion;
  /** The block's frame. An action that asks for it when there is none reserves one. */
  frame(): Uint8Array;
}

export function tellHome(
  { host, block, requester }: MemoryContext,
  kind: (HomeMessage | OffersMessage)['kind'],
  data?: Uint8Array,
  fields?: readonly number[],
): void {
  const destination = homeOf(block, host.geometry);
  host.send({ kind, source: host.node, destination, block, requester, data, fields });
}

export function reserveFrame(context: MemoryContext): void {
  context.frame();
}

export function storeData(context: MemoryContext): void {
  context.frame().set(context.occasion.data!);
}

export function storeZeros(context: MemoryContext): void {
  context.host.counters.firstTouches++;
  context.frame().fill(0);
}

export function requestCopy(context: MemoryContext): void {
  tellHome(context, 'ReadRequest');
}

export function requestOwnership(context: MemoryContext): void {
  tellHome(context, 'WriteRequest');
}

export function supplyData(context: MemoryContext): void {
  const { host, block, requester } = context;
  const data = context.frame().slice();
  const message: MemoryMessage = {
    kind: 'Data',
    source: host.node,
    destination: requester,
    block,
    requester,
    data,
  };
  host.send(message);
}

export function acknowledge(context: MemoryContext): void {
  tellHome(context, 'Ack');
}

export function accept(context: MemoryContext): void {
  tellHome(context, 'Accept');
}

export function refuse(context: MemoryContext): void {
  context.host.counters.refusals++;
  tellHome(
    context,
    'Refuse',
    undefined,
    context.occasion.hasRoomElsewhere ? ABOUT_COLUMNS : undefined,
  );
}

export function reportDrop(context: MemoryContext): void {
  context.host.counters.evictions++;
  tellHome(context, 'Dropped');
}

export function sendHome(context: MemoryContext): void {
  context.host.counters.evictions++;
  tellHome(context, 'Relocate', context.frame().slice());
}

export function countInvalidation({ host }: MemoryContext): void {
  host.counters.invalidations++;
}

export function countRelocation({ host }: MemoryContext): void {
  host.counters.relocations++;
}
