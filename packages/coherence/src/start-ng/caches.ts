import type { Need } from '../attraction-memory.ts';
import { CacheTags } from '../directory/cache-tags.ts';
import { cacheOf } from '../directory/home-memory.ts';
import { permissionIn } from '../directory/line-table.ts';
import type { Line } from '../directory/lines.ts';
import type { Access, Site, SiteParts } from '../directory/site.ts';
import type { Demand } from '../protocol.ts';

/** The blocks in the processor's cache. */
export type SavedCaches = number[];

const any = () => true;
const isClean = ({ state }: Line) => state === 'Shared';

/**
 * A processor cache, and behind it a third-level cache that the service processor keeps in software.
 * The L3 includes every remote line that the site has. The processor can reach only its own cache,
 * so every miss there is captured, even if the line is in the L3 or has its home here.
 */
export class Caches implements Site<SavedCaches> {
  private readonly l3: CacheTags;
  private readonly processorCache: CacheTags;
  /** Saved members of the processor's cache, until their lines have been restored. */
  private readonly restoring: Set<number>;

  constructor(
    private readonly parts: SiteParts,
    cacheBytes: number,
    saved: SavedCaches = [],
  ) {
    const { host } = parts;
    const { geometry, blockBytes } = host;
    const frames = Math.min(cacheBytes / blockBytes, (geometry.sets * geometry.ways) / 2);
    this.l3 = new CacheTags(host, geometry);
    this.processorCache = new CacheTags(host, cacheOf(frames, geometry));
    this.restoring = new Set(saved);
  }

  admits({ block, need }: Pick<Access, 'block' | 'need'>): boolean {
    return this.parts.lines.allows(block, need) && this.processorCache.has(block);
  }

  /** A write-back ends before the miss begins. */
  pursue({ block, need }: Access): void {
    if (this.parts.lines.outstanding === 0) this.fetch(block, need, any);
  }

  /** Fetching ahead is a guess, and so not worth a write-back. */
  fetchAhead({ block: first, count, need }: Extract<Demand, { kind: 'fetch-ahead' }>): number {
    let begun = 0;
    for (let block = first; block < first + count; block++)
      if (!this.admits({ block, need }) && this.fetch(block, need, isClean)) begun++;
    return begun;
  }

  lineChanged(line: Line): void {
    const { block, state } = line;
    if (!this.parts.isLocal(block)) this.l3.place(line, state !== 'Invalid');
    if (state === 'Invalid') this.cache(line, false);
    else this.cache(line, this.restoring.delete(block) || this.processorCache.has(block));
  }

  save(): SavedCaches {
    return this.processorCache.blocks().sort((a, b) => a - b);
  }

  /** Says whether it has got past making room, for which it may replace lines that are `spare`. */
  private fetch(block: number, need: Need, spare: (line: Line) => boolean): boolean {
    const { host, lines } = this.parts;
    if (!this.makeRoomInL3(block, spare) || !this.makeRoomInProcessor(block, spare)) return false;
    if (lines.allows(block, need)) host.counters.l3Hits!++;
    else lines.miss(block, need);
    this.cache(lines.find(block)!, true);
    return true;
  }

  private makeRoomInL3(block: number, spare: (line: Line) => boolean): boolean {
    const { l3, parts } = this;
    if (parts.isLocal(block) || l3.hasRoomFor(block)) return true;
    const victim = l3.victimFor(block, spare);
    if (victim) parts.lines.replace(victim);
    return l3.hasRoomFor(block);
  }

  /** A remote victim stays in the L3, and a local one goes back to home memory. */
  private makeRoomInProcessor(block: number, spare: (line: Line) => boolean): boolean {
    const { processorCache, parts } = this;
    if (processorCache.hasRoomFor(block)) return true;
    const victim = processorCache.victimFor(
      block,
      (line) => !parts.isLocal(line.block) || spare(line),
    );
    if (victim && parts.isLocal(victim.block)) parts.lines.replace(victim);
    else if (victim) this.cache(victim, false);
    return processorCache.hasRoomFor(block);
  }

  private cache(line: Line, present: boolean): void {
    const { block, frame, state } = line;
    this.processorCache.place(line, present);
    this.parts.host.frames.protect(block, frame, present ? permissionIn[state] : 'none');
  }
}
