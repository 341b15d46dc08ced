import { CHOICES, DEFAULTS, MOST } from '@floe/dataflow';
import { canonical, oneOf } from './input-error.ts';
import type { Option } from './options.ts';
import { parseInteger } from './quantities.ts';

const choice = (name: keyof typeof CHOICES, what: string): Option => ({
  appliesTo: 'dataflow',
  description: `${what}: ${CHOICES[name].join(', ')}`,
  default: DEFAULTS[name],
  read: (text) => ({ [name]: oneOf(text, CHOICES[name]) }),
});

const count = (name: keyof typeof MOST, description: string, mayBeNone = false): Option => ({
  appliesTo: 'dataflow',
  description,
  default: String(DEFAULTS[name] ?? 'none'),
  read: (text) => ({
    [name]: mayBeNone && canonical(text) === 'none' ? 'none' : parseInteger(text, 1, MOST[name]),
  }),
});

export const dataflowOptions = {
  match: choice('match', 'How operands meet'),
  timing: choice('timing', 'The pipeline'),
  threads: choice('threads', 'Fuse instructions into threads'),
  place: choice('place', 'Where a call runs'),
  heap: choice('heap', "How an array's words are spread over the nodes"),
  deferred: choice('deferred', 'Where the list of those who wait for a word is kept'),
  bound: count('bound', 'Live iterations of a loop that names no bound, or none', true),
  chunk: count('chunk', 'Send iterations round the nodes, so many at a time', true),
  'token-store': count('tokenStore', 'How many tokens may wait in a node'),
  'token-cache': count('tokenCache', 'How many of those the cache of --match cached holds'),
};

/** A dataflow node has a heap module where the others have an attraction memory. */
export const NOT_FOR_DATAFLOW = [
  'protocol',
  'block-size',
  'pressure',
  'ways',
  'columns',
  'recency',
  'read-ahead',
  'delivery',
  'squash',
];
