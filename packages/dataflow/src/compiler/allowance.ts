import { MOST_INSTRUCTIONS } from '../program.ts';
import { SourceError, type Position } from '../source-error.ts';

/** Expressions, wires and entries, together. */
const MOST_PARTS = 8 * MOST_INSTRUCTIONS;

/** What a step down the tree takes of the host's stack. One along a chain like `a + b + c` is cheap. */
export const Descent = { Chain: 1, Nesting: 2 } as const;
/** More than any tree that the parser accepts can take. */
const DEEPEST = 1500;

/**
 * Stops lowering before it runs out of memory or stack. The parser's limits cannot: inlining
 * multiplies a program's size and depth, and a value needs a switch for each `if` that it enters.
 */
export class Allowance {
  private parts = 0;
  private depth = 0;

  constructor(private readonly inlines: boolean) {}

  addPart(at: Position): void {
    if (++this.parts > MOST_PARTS)
      throw this.refusal(at, `is too large for the limit of ${MOST_INSTRUCTIONS} instructions`);
  }

  descend(cost: number, at: Position): void {
    this.addPart(at);
    if ((this.depth += cost) > DEEPEST) throw this.refusal(at, 'is too deeply nested');
  }

  ascend(cost: number): void {
    this.depth -= cost;
  }

  private refusal(at: Position, what: string): SourceError {
    const why = this.inlines ? ' once its calls are inlined for --match static' : '';
    return new SourceError(at, `the program ${what}${why}`);
  }
}
