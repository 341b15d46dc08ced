export const CHOICES = {
  match: ['ets', 'hash', 'cached', 'static'],
  timing: ['monsoon', 'ttda', 'ideal'],
  threads: ['off', 'accumulator', 'registers'],
  place: ['round-robin', 'random', 'load', 'static', 'hash'],
  heap: ['horizontal', 'diagonal', 'vertical'],
  deferred: ['auto', 'chained', 'board', 'home'],
} as const;

export const MOST = { bound: 65_536, chunk: 2 ** 20, tokenStore: 2 ** 24, tokenCache: 4096 };

/** How a dataflow machine is built. */
export type Options = { [Name in keyof typeof CHOICES]: (typeof CHOICES)[Name][number] } & {
  /** Live iterations of a loop that names no bound of its own, or null for any number. */
  bound: number | null;
  /** Iterations go round the nodes so many at a time. With null, they stay with their loop. */
  chunk: number | null;
  /** How many tokens may wait in a node, and how many of them in its token cache. */
  tokenStore: number;
  tokenCache: number;
};

export const DEFAULTS: Options = {
  match: 'ets',
  timing: 'monsoon',
  threads: 'off',
  place: 'round-robin',
  heap: 'horizontal',
  deferred: 'auto',
  bound: 4,
  chunk: null,
  tokenStore: 2 ** 20,
  tokenCache: 256,
};

/** A list that runs through its readers needs a slot in each one's frame. */
export const deferralOf = ({ deferred, match }: Options): 'chained' | 'board' | 'home' =>
  deferred !== 'auto' ? deferred : match === 'ets' ? 'chained' : 'home';

/** Says why no machine can be built this way, if none can. */
export function objectionTo(options: Options): string | undefined {
  const { match, threads, place, bound, chunk } = options;
  if (chunk !== null && place === 'hash')
    return '--chunk and --place hash both say where an iteration runs; give one';
  if (match === 'ets') {
    const instead = 'use --match hash or --match cached';
    if (bound === null) return `--bound none: a loop needs a frame for each iteration; ${instead}`;
    if (place === 'hash') return `--place hash: a frame lies on one node; ${instead}`;
    if (chunk !== null) return `--chunk: a loop's frames lie on one node; ${instead}`;
    return undefined;
  }
  if (threads !== 'off') return `--threads ${threads}: a thread needs a frame; use --match ets`;
  if (deferralOf(options) !== 'home')
    return `--deferred ${options.deferred}: a reader needs a frame for its link; use --match ets`;
  if (match === 'static' && chunk !== null)
    return '--chunk: under --match static, a loop runs one iteration at a time';
  return undefined;
}
