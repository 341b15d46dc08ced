import { describe, expect, test } from 'vitest';
import { scriptedWord, tagOf } from '../../test/scripted-word.ts';
import { REQUESTS } from '../token.ts';
import { STATES } from './word-table.ts';

/** The request by which A brings an empty word to each state. Its value is 1. */
const WAY_TO = {
  'read-only': 'Store',
  present: 'I-Store',
  deferred: 'I-Fetch',
  delayed: 'L-Store',
  'lock-deferred': 'Take',
  'pl-present': 'PLPut',
};

/** Young's transitions: the next state, and what the word sends, when B asks. */
const ROWS = {
  Fetch: { 'read-only': ['read-only', 'Value M>B'] },
  Store: { empty: ['read-only'], 'read-only': ['read-only'] },
  Clear: Object.fromEntries(STATES.map((state) => [state, ['empty']])),
  'I-Fetch': {
    empty: ['deferred'],
    present: ['present', 'Value M>B'],
    deferred: ['deferred', 'Defer(A) M>B'],
    delayed: ['deferred', 'Force M>T'],
  },
  'I-Store': { empty: ['present'], deferred: ['present', 'Deferred-value M>A'] },
  // The second is ours: in the language, a read may come before the thunk.
  'L-Store': { empty: ['delayed'], deferred: ['deferred', 'Force M>T'] },
  Take: {
    empty: ['lock-deferred'],
    present: ['empty', 'Value M>B'],
    'lock-deferred': ['lock-deferred', 'Defer(A) M>B'],
  },
  Put: { empty: ['present'], 'lock-deferred': ['empty', 'Value M>A'] },
  PLTake: { 'pl-present': ['empty', 'Value M>B'] },
  PLPut: { empty: ['pl-present', 'Value M>B'] },
};

const valueFor = (kind, number) => (kind === 'L-Store' ? tagOf('T') : number);

function wordIn(state) {
  const word = scriptedWord();
  if (state !== 'empty') word.request(WAY_TO[state], 'A', valueFor(WAY_TO[state], 1)).transcript();
  expect(word.state()).toBe(state);
  return word;
}

describe.each(REQUESTS.filter((kind) => kind !== 'Peek'))('%s', (kind) => {
  test.each(STATES.filter((state) => ROWS[kind][state]))('has its row on %s', (state) => {
    const word = wordIn(state).request(kind, 'B', valueFor(kind, 2));
    expect([word.state(), ...word.transcript().slice(1)]).toEqual(ROWS[kind][state]);
  });

  test.each(STATES.filter((state) => !ROWS[kind][state]))('is a fault on %s', (state) => {
    const word = wordIn(state);
    const message = `${kind} from n2 found (it|word 0 of the array made at test.id:1:1) ${state}`;
    expect(() => word.request(kind, 'B', valueFor(kind, 2))).toThrow(new RegExp(message));
    expect([word.state(), word.transcript()]).toEqual([state, [`${kind} B`]]);
  });
});

test('a second write leaves the first value', () => {
  const word = wordIn('present');
  expect(() => word.request('I-Store', 'B', 2)).toThrow(/a second write/);
  expect(word.request('I-Fetch', 'C').answers).toEqual([['C', 1]]);
});

test.each(['deferred', 'lock-deferred'])('Clear on %s reports its waiters as lost', (state) => {
  expect(wordIn(state).request('Clear', 'B').lost()).toBe(1);
});
