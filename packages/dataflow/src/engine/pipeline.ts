import { Fifo } from '@floe/fabric';
import type { Token } from '../token.ts';
import { Fault } from '../values.ts';
import type { TokenQueue } from './timing.ts';

/** A power of two, above any timing's latency. */
const STAGES = 16;
const MOST_QUEUED = 2 ** 22;

/**
 * Where a node's tokens are between one instruction and the next. An instruction takes effect as its
 * token enters, and what it emits is held here until that token would have reached the end.
 */
export class Pipeline {
  /** How many tokens are ready to enter, and how many are on their way through. */
  ready = 0;
  inFlight = 0;
  private readonly stages = Array.from({ length: STAGES }, () => new Fifo<Token>());
  /** Threads that keep their place go first. Locks rely on system tokens keeping their order. */
  private readonly recirculating = new Fifo<Token>();
  private readonly system = new Fifo<Token>();

  constructor(private readonly operands: TokenQueue) {}

  /** The tokens that leave in that cycle. Whoever adds or takes one keeps `inFlight` right. */
  leaving(cycle: number): Fifo<Token> {
    return this.stages[cycle & (STAGES - 1)]!;
  }

  /** Makes all that is on its way through leave so much later. */
  postpone(cycles: number): void {
    const { stages } = this;
    if (this.inFlight > 0) stages.unshift(...stages.splice(STAGES - (cycles % STAGES)));
  }

  enqueue(token: Token): void {
    if (++this.ready > MOST_QUEUED)
      throw new Fault(token.ip, 'the token queue is full; bound the loops', 'out-of-memory');
    if (token.kind !== 'Operand') this.system.push(token);
    else if (token.registers) this.recirculating.push(token);
    else this.operands.push(token);
  }

  take(): Token {
    this.ready--;
    return this.recirculating.shift() ?? this.system.shift() ?? this.operands.shift()!;
  }
}
