import { NOBODY, Token, type Send } from '../../token.ts';
import { Fault } from '../../values.ts';
import type { Step } from '../step.ts';
import type { TokenStore } from './token-store.ts';

interface Template {
  operands: [Token | undefined, Token | undefined];
  /** How many of its output arcs still hold a token. */
  owed: number;
}

/**
 * Dennis's static machine: an arc holds one token, in its consumer's template, and tags play no
 * part. An instruction fires when it has its operands and all its last results have been used.
 */
export class StaticStore implements TokenStore {
  size = 0;
  overtime = 0;
  private readonly templates: Template[];

  constructor(
    private readonly steps: readonly Step[],
    private readonly send: Send,
  ) {
    this.templates = steps.map(() => ({ operands: [undefined, undefined], owed: 0 }));
  }

  offer(token: Token, { joins }: Step): Token | undefined {
    const { operands } = this.templates[token.ip]!;
    const port = joins ? token.port : 0;
    if (operands[port]) throw new Fault(token.ip, 'two tokens are on one arc of a static machine');
    operands[port] = token;
    this.size++;
    return this.enabled(token.ip);
  }

  /** The instruction has put a token on an arc, or asked the heap for one. */
  occupy(ip: number): void {
    this.templates[ip]!.owed++;
  }

  vacate(ip: number): Token | undefined {
    this.templates[ip]!.owed--;
    return this.enabled(ip);
  }

  waiting(): Iterable<Token> {
    return this.templates.flatMap(({ operands }) => operands.filter((token) => !!token));
  }

  private enabled(ip: number): Token | undefined {
    const { operands, owed } = this.templates[ip]!;
    const [left, right] = operands;
    if (owed > 0 || !left || (this.steps[ip]!.joins && !right)) return undefined;
    operands.fill(undefined);
    this.use(left);
    if (right) this.use(right);
    left.partner = right;
    return left;
  }

  private use({ context, producer, sender }: Token): void {
    this.size--;
    if (producer === NOBODY) return;
    const acknowledgement = new Token('Acknowledge', context, 0, producer, 0, true);
    acknowledgement.node = sender;
    this.send(acknowledgement);
  }
}
