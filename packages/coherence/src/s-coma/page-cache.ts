import type { RemoteStore } from '../directory/bus-interface.ts';
import type { Line } from '../directory/lines.ts';
import type { SiteParts } from '../directory/site.ts';

/** A victim is the least recently used of this many pages, which are looked at in rotation. */
const PAGES_SAMPLED = 8;

export interface SavedPages {
  mapped: number[];
  leaving: number | undefined;
}

/**
 * The DRAM that holds remote data. It is allocated by the page, anywhere, and filled by the line.
 * The geometry gives the number of page frames as `sets`, and the lines in a page as `ways`.
 */
export class PageCache implements RemoteStore {
  readonly space = 'Snooped';
  /** Each mapped page, with those of its lines that are not invalid. */
  private readonly pages: Map<number, Set<Line>>;
  /** The page whose modified lines are on their way home. */
  private leaving: number | undefined;

  constructor(
    private readonly parts: SiteParts,
    saved?: SavedPages,
  ) {
    this.pages = new Map(saved?.mapped.map((page) => [page, new Set()]));
    this.leaving = saved?.leaving;
  }

  makeRoomFor(block: number): boolean {
    const { host } = this.parts;
    const page = this.pageOf(block);
    if (this.pages.has(page)) return true;
    if (this.pages.size === host.geometry.sets && !this.freePageFrame()) return false;
    host.counters.pageFaults!++;
    host.spend?.('page-map');
    this.pages.set(page, new Set());
    return true;
  }

  lineChanged(line: Line): void {
    const lines = this.pages.get(this.pageOf(line.block))!;
    if (line.state === 'Invalid') lines.delete(line);
    else lines.add(line);
  }

  save(): SavedPages {
    return { mapped: [...this.pages.keys()].sort((a, b) => a - b), leaving: this.leaving };
  }

  /** Says whether the frame is free, which it is once every line is invalid. */
  private freePageFrame(): boolean {
    const page = (this.leaving ??= this.pickVictim());
    const lines = this.pages.get(page)!;
    for (const line of [...lines]) this.parts.lines.replace(line);
    if (lines.size > 0) return false;
    this.parts.host.counters.pageReplacements!++;
    this.pages.delete(page);
    this.leaving = undefined;
    return true;
  }

  private pickVictim(): number {
    const { host } = this.parts;
    const sample = [];
    for (const [page, lines] of this.pages) {
      let lastUse = -Infinity;
      for (const { frame } of lines) lastUse = Math.max(lastUse, host.frames.lastUse(frame));
      if (sample.push({ page, lines, lastUse }) === PAGES_SAMPLED) break;
    }
    for (const { page, lines } of sample) {
      this.pages.delete(page);
      this.pages.set(page, lines);
    }
    return host.choose(sample.sort((a, b) => a.lastUse - b.lastUse || a.page - b.page)).page;
  }

  private pageOf(block: number): number {
    return Math.floor(block / this.parts.host.geometry.ways);
  }
}
