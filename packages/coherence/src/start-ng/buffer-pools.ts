import { isForHome, isMiss } from '../directory/messages.ts';
import type { Buffers, SiteParts } from '../directory/site.ts';
import type { Message } from '../message.ts';
import { cycleIn, type Pools } from './pool-graph.ts';

export interface PoolSetup {
  pools: Pools;
  captureBuffers: number;
  homeBuffers: number;
}

/**
 * A site's finite buffers. A miss holds a capture buffer, and then also a home buffer, until it is
 * answered. An invalidation holds the one invalidation buffer until it has run. A write-back
 * triggered by it, or a reply, has a buffer only within a handler, and so always finds one in a pool of its own.
 */
export class BufferPools implements Buffers {
  readonly waiting: Message[] = [];

  constructor(
    private readonly parts: SiteParts,
    private readonly setup: PoolSetup,
  ) {}

  /** A message that waits holds up no other, but one that is delivered may free an older one. */
  advance(): void {
    for (let at; (at = this.waiting.findIndex((_, at) => !this.poolAwaitedAt(at))) >= 0;)
      this.parts.deliver(this.waiting.splice(at, 1)[0]!);
  }

  unfinished(): string[] {
    const waits = this.waiting.map(
      ({ kind, source, block }, at) =>
        `${kind} of block ${block} from n${source} waits for a free ${this.poolAwaitedAt(at)} buffer`,
    );
    const cycle = cycleIn(this.setup.pools);
    if (!cycle || waits.length === 0) return waits;
    return [`the buffer pools wait in a cycle: ${cycle.join(' → ')}`, ...waits];
  }

  private poolAwaitedAt(at: number): string | undefined {
    const { lines, home } = this.parts;
    const { pools, captureBuffers, homeBuffers } = this.setup;
    const message = this.waiting[at]!;
    if (isForHome(message)) {
      // A Retry must need no buffer: all of them may be waiting for the invalidation that it frees.
      if (home.openRequests < homeBuffers || home.hasCrossed(message)) return undefined;
      const pool = isMiss(message) ? pools.readAtHome : message.data && pools.writeBackAtHome;
      return pool === pools.readAtHome ? pool : undefined;
    }
    if (message.kind !== 'Invalidate') return undefined;
    if (lines.holdsInvalidation || this.waiting.findIndex(({ kind }) => kind === 'Invalidate') < at)
      return pools.invalidation;
    const blocked =
      pools.writeBackCapture === pools.readCapture &&
      lines.outstanding >= captureBuffers &&
      lines.find(message.block)?.state === 'Modified';
    return blocked ? pools.writeBackCapture : undefined;
  }
}
