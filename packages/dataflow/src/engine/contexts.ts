import type { Block } from '../program.ts';
import type { Tag } from '../token.ts';
import { Fault, type Continuation } from '../values.ts';
import { Context } from './context.ts';
import type { Counters } from './counters.ts';

/** The context of whoever called `main`. It lives on node 0. */
export const HOST = 0;

const MOST_IN_MACHINE = 2 ** 20;
const LEAST_ON_NODE = 2 ** 13;

/**
 * A node's contexts. A context's number says where its record is, and is never used again, so a
 * token that outlives its context is always caught.
 */
export class Contexts {
  /** The total size of the blocks that are active here. */
  load = 0;
  readonly own = new Map<number, Context>();
  /** Stand-ins that hold the constants of other nodes' contexts. */
  readonly copies = new Map<number, Context>();
  private readonly most: number;

  constructor(
    private readonly node: number,
    private readonly nodes: number,
    private readonly counters: Counters,
  ) {
    this.most = Math.max(Math.floor(MOST_IN_MACHINE / nodes), LEAST_ON_NODE);
  }

  allocate(block: Block, caller: Continuation | undefined, bound: number, ip: number): Context {
    const { counters, own } = this;
    if (own.size === this.most) {
      const cause = `a node has room for ${this.most} contexts, and all are in use`;
      const advice = 'the recursion is too deep, or unfolds too widely';
      throw new Fault(ip, `${cause}: ${advice}`, 'out-of-memory');
    }
    const context = new Context(++counters.contexts * this.nodes + this.node, block, caller, bound);
    own.set(context.id, context);
    counters.peakContexts = Math.max(counters.peakContexts, own.size);
    this.load += block.size;
    return context;
  }

  release(context: Context): void {
    this.own.delete(context.id);
    this.load -= context.block.size;
  }

  /** The record of a context that lives here. */
  of({ context, ip }: Tag): Context {
    const found = this.own.get(context);
    if (found) return found;
    throw new Fault(ip, 'a token came for a context that has been released');
  }

  /** Whichever record holds the constants here. */
  areaOf(tag: Tag, block: Block): Context {
    const { context } = tag;
    if (context % this.nodes === this.node) return this.of(tag);
    let copy = this.copies.get(context);
    if (!copy) this.copies.set(context, (copy = new Context(context, block, undefined, 0)));
    return copy;
  }
}
