import type { Host } from '../protocol.ts';
import type { HomeMessage } from './messages.ts';

export interface LineContext {
  host: Host;
  block: number;
  home: number;
  /** Whom the event serves: this node, unless it is an invalidation. */
  requester: number;
  /** The data that came with the event. */
  data: Uint8Array | undefined;
  /** The line's frame. An action that asks for it when there is none reserves one. */
  frame(): Uint8Array;
}

function tellHome(context: LineContext, kind: HomeMessage['kind'], data?: Uint8Array): void {
  const { host, block, home, requester } = context;
  host.send({ kind, source: host.node, destination: home, block, requester, data });
}

export function reserveFrame(context: LineContext): void {
  context.frame();
}

export function storeData(context: LineContext): void {
  context.frame().set(context.data!);
}

export function requestCopy(context: LineContext): void {
  tellHome(context, 'ReadRequest');
}

export function requestOwnership(context: LineContext): void {
  tellHome(context, 'WriteRequest');
}

export function writeBack(context: LineContext): void {
  context.host.counters.writeBacks!++;
  tellHome(context, 'WriteBack', context.frame().slice());
}

export function acknowledge(context: LineContext): void {
  tellHome(context, 'InvalidateAck');
}

export function acknowledgeWithData(context: LineContext): void {
  tellHome(context, 'InvalidateAck', context.frame().slice());
}

export function countEviction({ host }: LineContext): void {
  host.counters.evictions++;
}

export function countInvalidation({ host }: LineContext): void {
  host.counters.invalidations++;
}
