/**
 * What a request does to a word of the heap, after Young's memo on two-phase transactions for
 * Monsoon. A pair that has no cell here is a fault, and leaves the word as it was.
 */
import { RIGHT } from '../program.ts';
import {
  circuitSwitched,
  continuationOf,
  tokenFor,
  type Request,
  type Send,
  type Token,
} from '../token.ts';
import type { Continuation, Value } from '../values.ts';

export const STATES = [
  'empty',
  'read-only',
  'present',
  /** Readers wait. */
  'deferred',
  /** It holds the thunk that will compute it. */
  'delayed',
  /** Takers wait. */
  'lock-deferred',
  'pl-present',
] as const;

export type State = (typeof STATES)[number];

/** A value, the newest waiter of a chained list, or all the waiters of a list kept at home. */
export type Content = Value | Continuation[] | undefined;

export interface Word {
  content: Content;
  readonly send: Send;
}

type Action = (word: Word, request: Token) => void;
type Cell = (word: Word, request: Token) => State;
export type WordTable = Record<Exclude<Request, 'Peek'>, Partial<Record<State, Cell>>>;

const to =
  (next: State, ...actions: Action[]): Cell =>
  (word, request) => {
    for (const action of actions) action(word, request);
    return next;
  };

const waiter = ({ content }: Word) => content as Continuation;
const waiters = ({ content }: Word) => content as Continuation[];

const write: Action = (word, { value }) => void (word.content = value);
const erase: Action = (word) => void (word.content = undefined);
const answer: Action = (word, request) =>
  word.send(tokenFor('Value', request, word.content as Value));
const force: Action = (word) => word.send(tokenFor('Force', waiter(word)));
const forceAtOnce: Action = (word, { value }) =>
  word.send(tokenFor('Force', value as Continuation));

const clear = to('empty', erase);

const withoutLists = {
  Fetch: { 'read-only': to('read-only', answer) },
  Store: { empty: to('read-only', write), 'read-only': to('read-only', write) },
  Clear: Object.fromEntries(STATES.map((state) => [state, clear])),
  // Statements run in any order, so a reader may come before the thunk does.
  'L-Store': { empty: to('delayed', write), deferred: to('deferred', forceAtOnce) },
  PLTake: { 'pl-present': to('empty', answer, erase) },
  PLPut: { empty: to('pl-present', write, answer) },
};

const record: Action = (word, request) => void (word.content = continuationOf(request));
/** A reader that is last in its list has no link to look at, and so can be sent a plain value. */
const recordAsLast: Action = (word, request) =>
  void (word.content = continuationOf(request, RIGHT));
const linkReader: Action = (word, request) =>
  word.send(circuitSwitched(tokenFor('Defer', request, waiter(word))));
const linkTaker: Action = (word, request) => word.send(tokenFor('Defer', request, waiter(word)));
const wakeReaders: Action = (word, { value }) =>
  word.send(circuitSwitched(deferredValue(waiter(word), value)));
const grant: Action = (word, { value }) => word.send(tokenFor('Value', waiter(word), value));

export const deferredValue = (reader: Continuation, value: Value): Token =>
  tokenFor(reader.port === RIGHT ? 'Value' : 'Deferred-value', reader, value, 0);

/** The word holds only its newest waiter, and each waiter holds the link to the next. */
const chained = (recordFirstReader: Action): WordTable => ({
  ...withoutLists,
  'I-Fetch': {
    empty: to('deferred', recordFirstReader),
    present: to('present', answer),
    deferred: to('deferred', linkReader, record),
    delayed: to('deferred', force, recordFirstReader),
  },
  'I-Store': { empty: to('present', write), deferred: to('present', wakeReaders, write) },
  Take: {
    empty: to('lock-deferred', record),
    present: to('empty', answer, erase),
    'lock-deferred': to('lock-deferred', linkTaker, record),
  },
  Put: { empty: to('present', write), 'lock-deferred': to('empty', grant, erase) },
});

const startList: Action = (word, request) => void (word.content = [continuationOf(request)]);
const joinList: Action = (word, request) => void waiters(word).push(continuationOf(request));
const answerList: Action = (word, { value }) => {
  for (const reader of waiters(word)) word.send(tokenFor('Value', reader, value));
};
const grantOldest: Cell = (word, request) => {
  word.send(tokenFor('Value', waiters(word).shift()!, request.value));
  return waiters(word).length > 0 ? 'lock-deferred' : clear(word, request);
};

/** The word's home keeps the whole list, as the tagged-token machine's memory does. */
const home: WordTable = {
  ...withoutLists,
  'I-Fetch': {
    empty: to('deferred', startList),
    present: to('present', answer),
    deferred: to('deferred', joinList),
    delayed: to('deferred', force, startList),
  },
  'I-Store': { empty: to('present', write), deferred: to('present', answerList, write) },
  Take: {
    empty: to('lock-deferred', startList),
    present: to('empty', answer, erase),
    'lock-deferred': to('lock-deferred', joinList),
  },
  Put: { empty: to('present', write), 'lock-deferred': grantOldest },
};

export const WORD_TABLES = { chained: chained(record), board: chained(recordAsLast), home };
