/** The actions that the framelet table names. */
import { ProgramFault } from '../program-fault.ts';
import { isReady, RESULT, type Framelet, type Operand } from './framelet.ts';
import { nameOfFramelet, type TaskHost } from './host.ts';
import { frameletBody, operandBody, type TaskMessage } from './messages.ts';
import type { FrameletStore } from './store.ts';
import type { Post, Whereabouts } from './whereabouts.ts';

/** The parts of one node's controller. */
export interface Site {
  host: TaskHost;
  store: FrameletStore;
  whereabouts: Whereabouts;
  post: Post;
}

/** An event has only some of these, and its actions use no others. */
export interface Occasion {
  site: Site;
  /** The one that is here, or else the one that is to be. */
  framelet?: Framelet | undefined;
  operand?: Operand;
  message?: TaskMessage;
  move?: Move;
  nowNs?: number;
}

export interface Move {
  to: number;
  by: 'Inject' | 'Offer' | 'Seek';
}

export function install({ site, framelet }: Occasion): void {
  site.store.add(framelet!);
  site.whereabouts.arrived(framelet!.id);
}

export function storeOperand({ site, framelet, operand, nowNs }: Occasion): void {
  fill(site, framelet!, operand!);
  touch(framelet!, nowNs);
  site.store.offer(framelet!);
}

/** It waits here, so that it cannot overtake the framelet. */
export function queueOperand({ framelet, operand, nowNs }: Occasion): void {
  framelet!.departure!.queued.push(operand!);
  touch(framelet!, nowNs);
}

export function sendOperand({ site, operand }: Occasion): void {
  site.post('Apply', nextHop(site, operand!), operand!.id, operandBody(operand!, true));
}

export function forwardOperand({ site, operand, message }: Occasion): void {
  const { host } = site;
  host.counters.forwards++;
  host.send({ ...message!, source: host.node, destination: nextHop(site, operand!) }, 0);
}

export function withdraw({ site, framelet }: Occasion): void {
  site.store.withdraw(framelet!);
}

export function inject({ site, framelet: leaving, move }: Occasion): void {
  const framelet = leaving!;
  const { to, by } = move!;
  if (!isReady(framelet)) site.whereabouts.leaving(framelet.id, framelet.moves);
  framelet.moves++;
  framelet.settled ||= by === 'Seek';
  framelet.departure = { to, queued: [] };
  site.post(by, to, framelet.id, frameletBody(framelet));
}

export function accept({ site, message }: Occasion): void {
  site.post('InjectAck', message!.requester, message!.block, {}, message!.requester);
}

export function refuse({ site, message }: Occasion): void {
  site.post('InjectNack', message!.requester, message!.block, {}, message!.requester);
}

/** A ready framelet is owed no operand, so nobody need know where it is. */
export function tellCreator({ site, framelet, message }: Occasion): void {
  const { id, moves } = framelet!;
  if (!isReady(framelet!)) site.whereabouts.left(id, { holder: message!.source, epoch: moves });
}

/** Their return addresses are blank, or they could draw the framelet straight back. */
export function forwardQueued({ site, framelet, message }: Occasion): void {
  for (const operand of framelet!.departure!.queued) {
    site.host.counters.forwards++;
    site.post('Apply', message!.source, operand.id, operandBody(operand, false));
  }
}

export function resume({ site, framelet, nowNs }: Occasion): void {
  for (const operand of framelet!.departure!.queued) fill(site, framelet!, operand);
  framelet!.departure = undefined;
  touch(framelet!, nowNs);
  site.store.offer(framelet!);
}

export function erase({ site, framelet }: Occasion): void {
  site.store.remove(framelet!);
}

function fill(site: Site, framelet: Framelet, operand: Operand): void {
  const { operands } = framelet;
  if (operand.slot >= operands.length) {
    const name = nameOfFramelet(site.host, framelet);
    throw new ProgramFault(`${name} has no slot ${operand.slot}.`);
  }
  if (operands[operand.slot]) throw secondWrite(site, operand);
  operands[operand.slot] = operand.value;
  if (framelet.moves > 0 && isReady(framelet)) site.whereabouts.filled(framelet.id);
}

function touch(framelet: Framelet, nowNs = 0): void {
  framelet.touchedNs = Math.max(framelet.touchedNs, nowNs);
}

function nextHop(site: Site, operand: Operand): number {
  const node = site.whereabouts.nextHop(operand.id);
  if (node === undefined) throw secondWrite(site, operand);
  return node;
}

function secondWrite({ host }: Site, operand: Operand): ProgramFault {
  const slot = operand.thread === RESULT ? '' : `slot ${operand.slot} of `;
  return new ProgramFault(
    `${slot}${nameOfFramelet(host, operand)} was written twice: a continuation takes one value.`,
  );
}
