import type { Token } from '../../token.ts';
import type { Counters } from '../counters.ts';
import { hashOf } from '../placement.ts';
import { paired, sameActivity, type TokenStore } from './token-store.ts';

const MOST_BUCKETS = 2 ** 17;

/** The tagged-token machine's waiting-matching store: a chained hash table, searched by tag. */
export class HashStore implements TokenStore {
  size = 0;
  overtime = 0;
  private readonly chains: (Token[] | undefined)[];

  constructor(
    capacity: number,
    private readonly counters: Counters,
  ) {
    this.chains = new Array<undefined>(Math.min(capacity, MOST_BUCKETS));
  }

  offer(token: Token): Token | undefined {
    const enabled = this.search(token);
    if (enabled) return enabled;
    const bucket = this.bucketOf(token);
    const chain = this.chains[bucket];
    if (chain) chain.push(token);
    else this.chains[bucket] = [token];
    this.size++;
    return undefined;
  }

  /** Takes out the token's partner if it is here, and otherwise changes nothing. */
  search(token: Token): Token | undefined {
    const bucket = this.bucketOf(token);
    const chain = this.chains[bucket];
    if (!chain) return undefined;
    const at = chain.findIndex((other) => sameActivity(other, token));
    const collisions = at < 0 ? chain.length : at;
    this.counters.collisions += collisions;
    this.overtime += collisions;
    if (at < 0) return undefined;
    const partner = chain[at]!;
    if (chain.length === 1) this.chains[bucket] = undefined;
    else chain.splice(at, 1);
    this.size--;
    return paired(partner, token);
  }

  waiting(): Iterable<Token> {
    return this.chains.flatMap((chain) => chain ?? []);
  }

  private bucketOf({ context, iteration, ip }: Token): number {
    return hashOf(context, iteration, ip) % this.chains.length;
  }
}
