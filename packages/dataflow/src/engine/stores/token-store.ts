import type { Token } from '../../token.ts';
import { Fault } from '../../values.ts';
import type { Step } from '../step.ts';

/** The match stage, where an instruction's two operands find each other. */
export interface TokenStore {
  /** How many tokens wait in it. */
  readonly size: number;
  /** Cycles that searches have taken beyond their one. The pipeline takes them away. */
  overtime: number;
  /** Keeps the token, or returns one that is enabled, with its `partner` set. It may be another. */
  offer(token: Token, step: Step): Token | undefined;
  waiting(): Iterable<Token>;
  /** Whether it has something to do in a cycle that brings no token. */
  readonly hasChores?: boolean;
  doChore?(): Token | undefined;
}

export function paired(waiting: Token, arriving: Token): Token {
  if (waiting.port === arriving.port)
    throw new Fault(arriving.ip, 'two tokens came to the same port of a join');
  arriving.partner = waiting;
  return arriving;
}

export const sameActivity = (a: Token, b: Token): boolean =>
  a.ip === b.ip && a.context === b.context && a.iteration === b.iteration;
