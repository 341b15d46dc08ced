import type { Host } from '../protocol.ts';
import type { Kind } from './events.ts';

/** What a cell needs to know, beside its block. */
export interface Occasion {
  /** The node to ask or to answer. */
  peer: number;
  /** Whose miss the event serves. */
  requester: number;
  data?: Uint8Array | undefined;
  /** The two blocks of an exchange, and the frame that they take turns in. */
  exchange?: { victim: number; wanted: number; way?: number | undefined };
}

export interface MemoryContext {
  host: Host;
  block: number;
  occasion: Occasion;
  /** The block's frame. An action that asks for it when there is none reserves one. */
  frame(): { way: number; bytes: Uint8Array };
}

function emit(context: MemoryContext, kind: Kind, way?: number, data?: Uint8Array): void {
  const { host, occasion } = context;
  const { peer: destination, requester, exchange } = occasion;
  const block = exchange?.victim ?? context.block;
  const fields = way === undefined ? [] : exchange ? [way, exchange.wanted] : [way];
  host.send({ kind, source: host.node, destination, requester, block, fields, data });
}

function emitFrame(context: MemoryContext, kind: Kind): void {
  emit(context, kind, context.frame().way);
}

function emitBlock(context: MemoryContext, kind: Kind): void {
  const { way, bytes } = context.frame();
  emit(context, kind, way, bytes.slice());
}

type MemoryAction = (context: MemoryContext) => void;

export const sendRreq: MemoryAction = (context) => emitFrame(context, 'Rreq');
export const sendRack: MemoryAction = (context) => emitBlock(context, 'Rack');
export const sendWreq: MemoryAction = (context) => emitFrame(context, 'Wreq');
export const sendWack: MemoryAction = (context) => emitBlock(context, 'Wack');
export const sendRACE: MemoryAction = (context) => emit(context, 'RACE');
export const sendFInv: MemoryAction = (context) => emitFrame(context, 'FInv');
export const sendEXreq: MemoryAction = (context) => emitBlock(context, 'EXreq');
export const sendEXack: MemoryAction = (context) => emitFrame(context, 'EXack');
export const sendEXnak: MemoryAction = (context) => emit(context, 'EXnak');
export const sendAsk: MemoryAction = (context) => emit(context, 'Ask');
export const sendSreq: MemoryAction = (context) => emitBlock(context, 'Sreq');
export const sendSack: MemoryAction = (context) => emitBlock(context, 'Sack');
export const sendSnak: MemoryAction = (context) => emit(context, 'Snak');

export function reserveFrame(context: MemoryContext): void {
  context.frame();
}

export function storeData(context: MemoryContext): void {
  context.frame().bytes.set(context.occasion.data!);
}

export function storeZeros(context: MemoryContext): void {
  context.host.counters.firstTouches++;
  context.frame().bytes.fill(0);
}

export function countInvalidation({ host }: MemoryContext): void {
  host.counters.invalidations++;
}

export function countDrop({ host }: MemoryContext): void {
  host.counters.evictions++;
}

export function countRelocation({ host }: MemoryContext): void {
  host.counters.evictions++;
  host.counters.relocations++;
}

export function countRefusal({ host }: MemoryContext): void {
  host.counters.refusals++;
}

export function countRace({ host }: MemoryContext): void {
  host.counters.races!++;
}
