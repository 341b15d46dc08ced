import type { Shared } from '../shared.ts';
import { CachedStore } from './cached.ts';
import { ExplicitStore } from './ets.ts';
import { HashStore } from './hash.ts';
import { StaticStore } from './static.ts';
import type { TokenStore } from './token-store.ts';

const BANKS = 2;

export function createStore({ options, contexts, steps, counters, send }: Shared): TokenStore {
  const hash = () => new HashStore(options.tokenStore, counters);
  switch (options.match) {
    case 'ets':
      return new ExplicitStore(contexts);
    case 'hash':
      return hash();
    case 'cached':
      return new CachedStore(BANKS, Math.ceil(options.tokenCache / BANKS), hash(), counters);
    case 'static':
      return new StaticStore(steps, send);
  }
}
