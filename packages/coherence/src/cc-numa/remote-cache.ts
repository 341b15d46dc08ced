import type { RemoteStore } from '../directory/bus-interface.ts';
import { CacheTags } from '../directory/cache-tags.ts';
import type { Line } from '../directory/lines.ts';
import type { SiteParts } from '../directory/site.ts';

/** The processor's cache, which is the only place for remote data: none of it reaches local DRAM. */
export class RemoteCache implements RemoteStore {
  readonly space = 'Serviced';
  private readonly tags: CacheTags;

  constructor(private readonly parts: SiteParts) {
    this.tags = new CacheTags(parts.host, parts.host.geometry);
  }

  makeRoomFor(block: number): boolean {
    if (!this.tags.hasRoomFor(block)) this.parts.lines.replace(this.tags.victimFor(block)!);
    return this.tags.hasRoomFor(block);
  }

  lineChanged(line: Line): void {
    this.tags.place(line, line.state !== 'Invalid');
  }

  /** The tags follow from the lines. */
  save(): null {
    return null;
  }
}
