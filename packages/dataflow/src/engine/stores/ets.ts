import { Token } from '../../token.ts';
import { Fault } from '../../values.ts';
import type { Contexts } from '../contexts.ts';
import type { Step } from '../step.ts';
import { paired, sameActivity, type TokenStore } from './token-store.ts';

/** Monsoon's explicit token store: operands meet at an address in their frame, with no search. */
export class ExplicitStore implements TokenStore {
  size = 0;
  overtime = 0;

  constructor(private readonly contexts: Contexts) {}

  offer(token: Token, { slot }: Step): Token | undefined {
    const context = this.contexts.of(token);
    const frame = context.frameOf(token.iteration);
    const found = frame[slot];
    const change = found instanceof Token ? -1 : 1;
    this.size += change;
    context.waiting += change;
    if (!(found instanceof Token)) return void (frame[slot] = token);
    if (!sameActivity(found, token))
      throw new Fault(
        token.ip,
        `iteration ${token.iteration} ran into the frame of an earlier one`,
      );
    frame[slot] = undefined;
    return paired(found, token);
  }

  *waiting(): Iterable<Token> {
    for (const { frames, waiting } of this.contexts.own.values())
      if (waiting > 0) yield* frames.flat().filter((slot) => slot instanceof Token);
  }
}
