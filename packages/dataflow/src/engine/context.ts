import type { Block } from '../program.ts';
import type { Token } from '../token.ts';
import type { Continuation, Value } from '../values.ts';

/** A slot holds a token that waits for its partner, a thread's value, or a waiter's link. */
export type Frame = (Token | Value | undefined)[];

/** One activation of a code block. */
export class Context {
  readonly constants: (Value | undefined)[];
  missingConstants: number;
  /** Tokens whose instructions wait for a constant, and those that wait for an iteration to retire. */
  withoutConstant: Token[] | undefined = undefined;
  withoutCredit: Token[] | undefined = undefined;
  /** A thunk that nobody has forced. */
  dormant: boolean;
  /** How many tokens wait in its frames. */
  waiting = 0;
  admitted = 0;
  /** All iterations before this one have retired. */
  retired = 0;
  private retiredEarly: Set<number> | undefined = undefined;
  /** Iteration i + bound + 1 starts to evaluate its predicate only when i has retired. */
  private readonly ring: number;
  readonly frames: Frame[] = [];

  constructor(
    readonly id: number,
    readonly block: Block,
    /** The call that made it, if one did. */
    readonly caller: Continuation | undefined,
    readonly bound: number,
  ) {
    this.constants = block.constants > 0 ? new Array<Value>(block.constants) : NO_CONSTANTS;
    this.missingConstants = block.constants;
    this.dormant = block.kind === 'thunk';
    this.ring = block.kind === 'loop' ? bound + 1 : 1;
  }

  frameOf(iteration: number): Frame {
    return (this.frames[iteration % this.ring] ??= new Array<undefined>(this.block.frameSize));
  }

  retire(iteration: number): void {
    if (iteration > this.retired) return void (this.retiredEarly ??= new Set()).add(iteration);
    do this.retired++;
    while (this.retiredEarly?.delete(this.retired));
  }
}

const NO_CONSTANTS: Value[] = [];
