/**
 * The other half of a chained deferred list: what the instruction that asked does with the tokens
 * that come back. It keeps the link to the next waiter in a slot of its frame.
 */
import { tokenFor, type Send, type Token } from '../token.ts';
import { Fault, type Continuation, type Pointer, type Value } from '../values.ts';
import { deferredValue } from './word-table.ts';

/** A waiter's part of its frame. Only a taker has `lock`, to ask for it again. */
export interface Waiter {
  link: Continuation | undefined;
  readonly lock: Pointer;
}

type Handler = (waiter: Waiter, token: Token, send: Send) => void;

function unlink(waiter: Waiter): Continuation | undefined {
  const { link } = waiter;
  waiter.link = undefined;
  return link;
}

const link = (value: Value) => value as Continuation;

/** I-DEFER. A reader passes the value on, and then has it itself. */
export const reader = {
  Defer(waiter, token) {
    if (waiter.link) throw new Fault(token.ip, 'a reader was given a second link');
    waiter.link = link(token.value);
  },
  'Deferred-value'(waiter, token, send) {
    const older = unlink(waiter);
    if (older) send(deferredValue(older, token.value));
    send(tokenFor('Value', token, token.value));
  },
} satisfies Record<string, Handler>;

/** TAKE-AUX. A taker that is served tells the next to ask again, and that one brings its tail along. */
export const taker = {
  Defer(waiter, token, send) {
    if (waiter.link) send(tokenFor('Defer', waiter.link, token.value));
    else waiter.link = link(token.value);
  },
  Value(waiter, token, send) {
    const next = unlink(waiter);
    if (next) send(tokenFor('Send-retake', token, next));
  },
  Retake(waiter, token, send) {
    const request = tokenFor('Take', token);
    request.pointer = waiter.lock;
    send(request);
  },
} satisfies Record<string, Handler>;

/** TAKE-AUX1. It needs no frame, which may be gone by now. */
export const sendRetake = (token: Token, send: Send): void =>
  send(tokenFor('Retake', link(token.value)));
