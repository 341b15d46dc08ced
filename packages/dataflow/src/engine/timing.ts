/** The three pipelines. */
import { Fifo } from '@floe/fabric';
import type { Options } from '../options.ts';
import type { Token } from '../token.ts';

export interface TokenQueue {
  push(token: Token): void;
  shift(): Token | undefined;
}

export interface Timing {
  /** Whether every token that is ready enters in each cycle, as opposed to one. */
  wide: boolean;
  /** From a token's entry until the entry of those that it gives rise to. */
  monadicCycles: number;
  dyadicCycles: number;
  queue(): TokenQueue;
}

const TURNS_BEFORE_OLDEST = 2 ** 16;

/** Newest first, which unfolds recursion in depth. Now and then the oldest goes, lest it starve. */
class Stack implements TokenQueue {
  private readonly tokens: Token[] = [];
  private turns = 0;

  push(token: Token): void {
    this.tokens.push(token);
  }

  shift(): Token | undefined {
    if (++this.turns < TURNS_BEFORE_OLDEST) return this.tokens.pop();
    this.turns = 0;
    return this.tokens.shift();
  }
}

export const TIMINGS: Record<Options['timing'], Timing> = {
  ideal: { wide: true, monadicCycles: 1, dyadicCycles: 1, queue: () => new Fifo() },
  /** A monadic instruction skips the waiting-matching station. */
  ttda: { wide: false, monadicCycles: 5, dyadicCycles: 6, queue: () => new Fifo() },
  monsoon: { wide: false, monadicCycles: 8, dyadicCycles: 8, queue: () => new Stack() },
};
