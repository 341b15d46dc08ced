import type { Action } from '../table.ts';
import { wantedIn, wayIn, type BusEvent } from './events.ts';
import type { Mirror, ViewState } from './mirror.ts';

export interface ViewContext {
  mirror: Mirror;
  event: BusEvent;
}

export type ViewAction = Action<ViewContext>;

function markSender({ mirror, event }: ViewContext, state: ViewState): void {
  mirror.assign(event.source, wayIn(event), event.block, state);
}

function markAddressee({ mirror, event }: ViewContext, state: ViewState, tag = event.block): void {
  const { node, way } = mirror.find(event.destination, event.block)!;
  mirror.assign(node, way, tag, state);
}

export const senderInv: ViewAction = (context) => markSender(context, 'Inv');
export const senderShared: ViewAction = (context) => markSender(context, 'Shared');
export const senderSharOwn: ViewAction = (context) => markSender(context, 'SharOwn');
export const senderExcl: ViewAction = (context) => markSender(context, 'Excl');
export const senderInvWShar: ViewAction = (context) => markSender(context, 'InvWShar');
export const senderInvWExcl: ViewAction = (context) => markSender(context, 'InvWExcl');
export const senderWExport: ViewAction = (context) => markSender(context, 'WExport');

export const addresseeInv: ViewAction = (context) => markAddressee(context, 'Inv');
export const addresseeShared: ViewAction = (context) => markAddressee(context, 'Shared');
export const addresseeSharOwn: ViewAction = (context) => markAddressee(context, 'SharOwn');
export const addresseeExcl: ViewAction = (context) => markAddressee(context, 'Excl');

export function addresseeHasWanted(context: ViewContext): void {
  markAddressee(context, 'SharOwn', wantedIn(context.event));
}

/** A RACE can come late, after an eviction has brought the addressee the block. */
export function addresseePassedOver({ mirror, event }: ViewContext): void {
  const entry = mirror.find(event.destination, event.block);
  if (entry?.state === 'InvWShar' || entry?.state === 'InvWExcl') entry.passedOver = true;
}

export function purgeSharers({ mirror, event }: ViewContext): void {
  mirror.purge(event.block);
}

export function senderOwns({ mirror, event }: ViewContext): void {
  mirror.setOwner(event.block, event.source);
}

export function addresseeOwns({ mirror, event }: ViewContext): void {
  mirror.setOwner(event.block, event.destination);
}

export function exchangeOwners({ mirror, event }: ViewContext): void {
  mirror.setOwner(event.block, event.source);
  mirror.setOwner(wantedIn(event), event.destination);
}
