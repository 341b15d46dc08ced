import type { Geometry } from '../geometry.ts';
import type { Message } from '../message.ts';
import type { Controller, Demand, Host } from '../protocol.ts';
import { homeIn } from './home-memory.ts';
import { Home, type HomeEntry } from './home.ts';
import type { LineTable } from './line-table.ts';
import { Lines, type SavedLine } from './lines.ts';
import { isForHome, toLine, type LineMessage } from './messages.ts';
import type { Buffers, Site, SiteParts } from './site.ts';

/** One machine of the family, as designed or with a defect planted. */
export interface Design<SavedSite> {
  lineTable: LineTable;
  /** How many blocks in a row have the same home. */
  stripeBlocks(geometry: Geometry): number;
  createSite(parts: SiteParts, saved: SavedSite | undefined): Site<SavedSite>;
  createBuffers?(parts: SiteParts): Buffers;
}

export interface Saved<SavedSite> {
  demand: Demand | undefined;
  lines: SavedLine[];
  home: HomeEntry[];
  waiting: Message[];
  site: SavedSite;
}

/**
 * The service processor's firmware. A node's processor is one more sharer to its own home, but what
 * passes between the two takes no handler of its own, unless it must wait for the processor to stop.
 */
export class DirectoryController<SavedSite> implements Controller<Saved<SavedSite>> {
  private readonly lines: Lines;
  private readonly home: Home;
  private readonly site: Site<SavedSite>;
  private readonly buffers: Buffers | undefined;
  private readonly arrived: Message[] = [];
  private demand: Demand | undefined;

  constructor(outer: Host, design: Design<SavedSite>, saved?: Saved<SavedSite>) {
    const { node, geometry } = outer;
    const host: Host = {
      ...outer,
      send: (message) => {
        // Any other message for a line is a reply, for which the processor is standing still.
        if (message.destination === node && message.kind !== 'Invalidate')
          this.arrived.push(message);
        else outer.send(message);
      },
    };
    const stripeBlocks = design.stripeBlocks(geometry);
    const homeOf = (block: number) => homeIn(block, stripeBlocks, geometry.nodes);
    this.demand = saved?.demand;
    this.home = new Home(host, saved?.home);
    this.lines = new Lines({
      host,
      table: design.lineTable,
      homeOf,
      isInUse: (block) => this.isInUse(block),
      changed: (line) => this.site.lineChanged(line),
    });
    const parts: SiteParts = {
      host,
      lines: this.lines,
      home: this.home,
      isLocal: (block) => homeOf(block) === node,
      deliver: (message) => this.deliver(message),
    };
    this.site = design.createSite(parts, saved?.site);
    this.buffers = design.createBuffers?.(parts);
    this.buffers?.waiting.push(...(saved?.waiting ?? []));
    this.lines.restore(saved?.lines ?? []);
  }

  get satisfied(): boolean {
    const { demand } = this;
    if (!demand || this.lines.outstanding > 0) return false;
    return demand.kind === 'fetch-ahead' || this.site.admits(demand);
  }

  get holdsBack(): boolean {
    return this.lines.holdsInvalidation;
  }

  request(demand: Demand): number {
    this.demand = demand;
    const ahead = demand.kind === 'fetch-ahead' ? (this.site.fetchAhead?.(demand) ?? 0) : 0;
    this.settle();
    return ahead;
  }

  release(): void {
    const demand = this.demand!;
    this.demand = undefined;
    if (demand.kind === 'access') this.site.complete?.(demand);
    this.lines.replayParked(demand.block);
    this.settle();
  }

  disturbsProcessor(kind: string): boolean {
    return kind in toLine;
  }

  receive(message: Message): void {
    this.arrived.push(message);
    this.settle();
  }

  unfinished(): string[] {
    const { buffers, lines, home } = this;
    return [...(buffers?.unfinished() ?? []), ...lines.unfinished(), ...home.unfinished()];
  }

  copies(): number[] {
    return [...this.lines.copies(), ...this.home.copies()];
  }

  save(): Saved<SavedSite> {
    return {
      demand: this.demand,
      lines: this.lines.save(),
      home: this.home.save(),
      waiting: [...(this.buffers?.waiting ?? [])],
      site: this.site.save(),
    };
  }

  /** Does all that can be done without another message from the network. */
  private settle(): void {
    const { arrived, buffers, demand } = this;
    do {
      for (const message of arrived.splice(0)) {
        if (buffers) buffers.waiting.push(message);
        else this.deliver(message);
      }
      buffers?.advance();
      if (demand?.kind === 'access' && !this.satisfied) this.site.pursue(demand);
    } while (arrived.length > 0);
  }

  private deliver(message: Message): void {
    if (isForHome(message)) this.home.receive(message);
    else this.lines.receive(message as LineMessage);
  }

  private isInUse(block: number): boolean {
    const { demand } = this;
    return (
      demand?.kind === 'access' && demand.block === block && this.lines.allows(block, demand.need)
    );
  }
}
