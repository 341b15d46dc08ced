import type { Message, MessageKind } from '../message.ts';
import { packOperands, unpackOperands, type Framelet, type Operand } from './framelet.ts';

const request = (description: string): MessageKind => ({ role: 'request', description });
const reply = (description: string): MessageKind => ({ role: 'reply', description });

export const taskMessages = {
  Apply: request('Carries an operand, and says whether the framelet may come to its sender'),
  Inject: request('Carries a framelet, and asks the node to hold it'),
  Offer: request('An Inject that only an idle node accepts'),
  Seek: request("An Inject, which the node passes on to the owner of the framelet's data"),
  InjectAck: reply('The sender now holds the framelet'),
  InjectNack: reply('The framelet must stay where it was'),
  Moved: request('Tells the creator where a framelet that lacks operands has gone'),
  MovedAck: reply('The creator has heard of that move'),
  Filled: request('Tells the creator that a framelet which has moved has all its operands'),
};

export type TaskKind = keyof typeof taskMessages;

/** `block` is the framelet's id. The first field is its author's load, and the rest go by kind. */
export type TaskMessage = Message<TaskKind> & { fields: readonly number[] };

/** What is particular to one kind of message. */
export interface Body {
  fields?: readonly number[];
  data?: Uint8Array;
}

/** A request may have been passed on, and a reply names whom it serves. */
export const authorOf = ({ kind, source, requester }: TaskMessage): number =>
  taskMessages[kind].role === 'request' ? requester : source;

export const loadIn = ({ fields }: TaskMessage): number => fields[0]!;

export const operandBody = ({ thread, slot, value }: Operand, returnAddress: boolean): Body => ({
  fields: [thread, slot, Number(returnAddress)],
  data: value,
});

export const operandIn = ({ block, fields: [, thread, slot], data }: TaskMessage): Operand => ({
  id: block,
  thread: thread!,
  slot: slot!,
  value: new Uint8Array(data ?? []),
});

export const hasReturnAddress = ({ kind, fields }: TaskMessage): boolean =>
  kind === 'Apply' && fields[3] === 1;

export const frameletBody = ({ thread, near, moves, settled, operands }: Framelet): Body => ({
  fields: [thread, near, moves, Number(settled)],
  data: packOperands(operands),
});

export function frameletIn({ block, fields, data }: TaskMessage, touchedNs: number): Framelet {
  const [, thread, near, moves, settled] = fields;
  return {
    id: block,
    thread: thread!,
    operands: unpackOperands(data),
    near: near!,
    moves: moves!,
    settled: settled === 1,
    touchedNs,
  };
}

/** Where a framelet went on its move of that number. */
export interface Sighting {
  holder: number;
  epoch: number;
}

export const sightingBody = ({ holder, epoch }: Sighting): Body => ({ fields: [holder, epoch] });

export const sightingIn = ({ fields: [, holder, epoch] }: TaskMessage): Sighting => ({
  holder: holder!,
  epoch: epoch!,
});
