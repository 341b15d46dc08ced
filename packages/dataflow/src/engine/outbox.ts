import { Fifo } from '@floe/fabric';
import { Token } from '../token.ts';
import type { Counters } from './counters.ts';

const MOST_TOKENS_IN_MESSAGE = 64;

/**
 * A node's way out. Tokens that leave for one node in one cycle share a message.
 *
 * Monsoon holds a circuit open until such a token is delivered. Here the receiver acknowledges it,
 * and until then nothing else leaves but acknowledgements, or two senders would deadlock.
 */
export class Outbox {
  private readonly held = new Fifo<Token>();
  private readonly messages = new Map<number, Token[]>();
  private openSince: number | undefined;

  constructor(
    private readonly transmit: (node: number, tokens: Token[]) => void,
    private readonly counters: Counters,
  ) {}

  post(token: Token, cycle: number): void {
    if (this.openSince !== undefined) return this.held.push(token);
    if (token.circuit) this.openSince = cycle;
    this.add(token);
  }

  acknowledge({ sender }: Token): void {
    const token = new Token('Delivered', 0, 0, 0, 0, true);
    token.node = sender;
    this.add(token);
  }

  delivered(cycle: number): void {
    this.counters.circuitCycles += cycle - this.openSince!;
    this.openSince = undefined;
    while (this.openSince === undefined && this.held.length > 0)
      this.post(this.held.shift()!, cycle);
  }

  flush(): void {
    if (this.messages.size === 0) return;
    for (const [node, tokens] of this.messages) {
      for (let at = 0; at < tokens.length; at += MOST_TOKENS_IN_MESSAGE)
        this.transmit(node, tokens.slice(at, at + MOST_TOKENS_IN_MESSAGE));
    }
    this.messages.clear();
  }

  private add(token: Token): void {
    const tokens = this.messages.get(token.node);
    if (tokens) tokens.push(token);
    else this.messages.set(token.node, [token]);
  }
}
