import type { Token } from '../../token.ts';
import type { Counters } from '../counters.ts';
import type { HashStore } from './hash.ts';
import { paired, sameActivity, type TokenStore } from './token-store.ts';

/** The time of a match in the cache, and of one in the store behind it. */
export const MATCH_NS = { primary: 25, secondary: 60 };

/** An associative FIFO, oldest first. The first `probed` are known to have no partner behind. */
interface Bank {
  tokens: Token[];
  probed: number;
}

/**
 * Traylor's token cache, in front of a hash store. A miss does not search that store, so a pair can
 * be split between the two. They meet when the newer is evicted, or is probed in an idle cycle.
 */
export class CachedStore implements TokenStore {
  overtime = 0;
  readonly banks: Bank[];
  private cached = 0;

  constructor(
    banks: number,
    private readonly bankSize: number,
    readonly secondary: HashStore,
    private readonly counters: Counters,
  ) {
    this.banks = Array.from({ length: banks }, () => ({ tokens: [], probed: 0 }));
  }

  get size(): number {
    return this.cached + this.secondary.size;
  }

  get hasChores(): boolean {
    return this.secondary.size > 0 && this.banks.some(isUnprobed);
  }

  offer(token: Token): Token | undefined {
    const bank = this.banks[token.ip % this.banks.length]!;
    const { tokens } = bank;
    // The hardware compares them all at once. Most partners are young, so we start with those.
    for (let at = tokens.length - 1; at >= 0; at--) {
      if (!sameActivity(tokens[at]!, token)) continue;
      this.counters.cacheHits++;
      return paired(this.remove(bank, at), token);
    }
    this.cached++;
    if (tokens.push(token) <= this.bankSize) return undefined;
    return this.behind(this.secondary.offer(this.remove(bank, 0)));
  }

  doChore(): Token | undefined {
    const bank = this.banks.find(isUnprobed)!;
    const enabled = this.behind(this.secondary.search(bank.tokens[bank.probed]!));
    if (enabled) this.remove(bank, bank.probed);
    else bank.probed++;
    return enabled;
  }

  waiting(): Iterable<Token> {
    return [...this.secondary.waiting(), ...this.banks.flatMap(({ tokens }) => tokens)];
  }

  private remove(bank: Bank, at: number): Token {
    this.cached--;
    if (at < bank.probed) bank.probed--;
    return bank.tokens.splice(at, 1)[0]!;
  }

  /** A match in the secondary takes the pipeline one more cycle, beside its collisions. */
  private behind(enabled: Token | undefined): Token | undefined {
    this.overtime += this.secondary.overtime + (enabled ? 1 : 0);
    this.secondary.overtime = 0;
    return enabled;
  }
}

const isUnprobed = ({ tokens, probed }: Bank) => probed < tokens.length;
