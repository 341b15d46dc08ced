/** Where things run: the policies that Arvind, Maa and Brobst compare. */
import type { Options } from '../options.ts';
import type { Block, Program } from '../program.ts';
import type { Tag } from '../token.ts';
import { HOST } from './contexts.ts';
import type { Step } from './step.ts';

/** Under `static`, a function of at most this many instructions that calls nothing stays with its caller. */
const SHORT_BLOCK = 24;

export interface PlacementParts {
  node: number;
  nodes: number;
  program: Program;
  steps: readonly Step[];
  options: Options;
  /** A whole number below the limit. */
  draw(limit: number): number;
}

/** Stirs the parts of a tag into 32 bits. */
export function hashOf(context: number, iteration: number, ip: number): number {
  let bits = Math.imul(context | 0, 0x9e3779b1) ^ Math.imul(iteration | 0, 0x85ebca77);
  bits = Math.imul(bits ^ (bits >>> 15) ^ ip, 0xc2b2ae3d);
  return (bits ^ (bits >>> 16)) >>> 0;
}

export class Placement {
  /** Each node's load as it last said, and what has been sent its way since. */
  readonly loads: number[];
  private readonly scatters: boolean;
  private readonly deepest: number;
  private readonly short: Set<Block>;
  private turn: number;

  constructor(private readonly parts: PlacementParts) {
    const { node, nodes, program, steps, options } = parts;
    this.loads = new Array<number>(nodes).fill(0);
    this.scatters = nodes > 1 && (options.place === 'hash' || options.chunk !== null);
    this.deepest = program.blocks.reduce((most, { depth }) => Math.max(most, depth), 0);
    this.short = new Set(
      program.blocks.filter(({ kind, size }) => kind !== 'loop' && size <= SHORT_BLOCK),
    );
    for (const { operation, block } of steps) if (operation === 'call') this.short.delete(block);
    this.turn = node;
  }

  /** Whether the instructions of such a context run on other nodes than its own. */
  spreads({ kind }: Block): boolean {
    return this.scatters && (kind === 'loop' || this.parts.options.place === 'hash');
  }

  /** The node that runs the instruction in this tag. */
  nodeOf({ context, iteration, ip }: Tag): number {
    const { nodes, steps, options } = this.parts;
    if (!this.scatters || context === HOST || steps[ip]!.pinned) return context % nodes;
    if (options.chunk !== null) return (context + Math.floor(iteration / options.chunk)) % nodes;
    // A static machine has no tags to hash.
    return (options.match === 'static' ? hashOf(0, 0, ip) : hashOf(context, iteration, ip)) % nodes;
  }

  /** The node for a new context. */
  choose(block: Block, ownLoad: number): number {
    const { node, nodes, options } = this.parts;
    switch (options.place) {
      case 'round-robin':
        return ++this.turn % nodes;
      case 'random':
        return this.parts.draw(nodes);
      case 'load':
        return this.leastLoaded(block, ownLoad);
      case 'static':
        return this.short.has(block) ? node : this.inGroupFor(block);
      case 'hash':
        return node;
    }
  }

  /** Ties go round, or every node would pick on the same one. */
  private leastLoaded(block: Block, ownLoad: number): number {
    const { loads } = this;
    const { node, nodes } = this.parts;
    loads[node] = ownLoad;
    let best = ++this.turn % nodes;
    for (let step = 1; step < nodes; step++) {
      const other = (this.turn + step) % nodes;
      if (loads[other]! < loads[best]!) best = other;
    }
    loads[best]! += block.size;
    return best;
  }

  /** Each depth of loop has a group of nodes, twice as large as the group outside it. */
  private inGroupFor({ depth }: Block): number {
    const { nodes } = this.parts;
    if (depth === 0) return ++this.turn % nodes;
    const edge = (level: number) => (nodes * (2 ** level - 1)) / (2 ** this.deepest - 1);
    const first = Math.floor(edge(depth - 1));
    return first + (++this.turn % (Math.ceil(edge(depth)) - first));
  }
}
