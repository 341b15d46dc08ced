/** Traylor, "A Token Caching Waiting-Matching Unit for Tagged-Token Dataflow Computers". */
import { expect, test } from 'vitest';
import { exampleSource } from '../../../test/assembly.ts';
import { run } from '../../../test/pool.ts';
import { LEFT, RIGHT } from '../../program.ts';
import { Token } from '../../token.ts';
import { newCounters } from '../counters.ts';
import { CachedStore } from './cached.ts';
import { HashStore } from './hash.ts';

/** `a` and `a′` are partners. */
const tokenOf = (name) =>
  new Token('Operand', 0, 0, name.charCodeAt(0), name.endsWith('′') ? RIGHT : LEFT, name);
const namesOf = (tokens) => [...tokens].map(({ value }) => value).join(' ');

test('a bank of four evicts its oldest, and an idle cycle pairs what that split', () => {
  const counters = newCounters();
  const store = new CachedStore(1, 4, new HashStore(64, counters), counters);
  const contents = () => [namesOf(store.banks[0].tokens), namesOf(store.secondary.waiting())];
  const offer = (name) => store.offer(tokenOf(name));

  const enabled = ['a', 'b', 'c', 'd', 'b′', 'e', 'f'].map(offer).filter(Boolean);
  expect(enabled.map((token) => namesOf([token, token.partner]))).toEqual(['b′ b']);
  expect(contents()).toEqual(['c d e f', 'a']);

  expect(offer('a′')).toBeUndefined();
  const drained = [];
  while (store.hasChores) drained.push(store.doChore());
  expect(drained.filter(Boolean).map((token) => namesOf([token, token.partner]))).toEqual(['a′ a']);
  expect([store.size, counters.cacheHits]).toEqual([4, 1]);
});

test('the hit rate rises with the size, falls with the bound, and passes 98% at 256 and 3', () => {
  const rate = (tokenCache, bound) => {
    const settings = { match: 'cached', timing: 'ttda', tokenCache, bound, args: [8] };
    const { cacheHits, dyadic } = run(exampleSource('matmul'), settings);
    return cacheHits / dyadic;
  };
  const rising = [rate(16, null), rate(16, 3), rate(64, 3), rate(256, 3)];
  expect(rising).toEqual([...new Set(rising)].sort((a, b) => a - b));
  expect(rate(256, null)).toBeLessThan(rising.at(-1));
  expect(rising.at(-1)).toBeGreaterThan(0.98);
});

test('with an outer bound of 1, the store needs no more room for more time steps', () => {
  const bounded = exampleSource('mesh');
  const unbounded = bounded.replace('bound 1 do', 'do');
  const peak = (source, steps) =>
    run(source, { match: 'cached', timing: 'ttda', bound: null, args: [4, steps] }).peakTokens;
  expect(peak(bounded, 12)).toBeLessThanOrEqual(peak(bounded, 3));
  expect(peak(unbounded, 12)).toBeGreaterThan(2 * peak(bounded, 12));
});
