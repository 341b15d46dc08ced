import { homeOf } from '../geometry.ts';
import type { Host } from '../protocol.ts';
import { replay, runCell } from '../table.ts';
import { toOffers, type OffersMessage } from './curious/messages.ts';
import type { OfferTable } from './curious/offer-table.ts';
import { Offers } from './curious/offers.ts';
import { destinations } from './destination.ts';
import { Directory, NOBODY, type Entry } from './directory.ts';
import type { HomeEvent, HomeTable } from './home-table.ts';
import type { HomeMessage } from './messages.ts';

export type SavedHome = Omit<Entry, 'lastHolder'>[];

const isAboutOffers = (message: HomeMessage | OffersMessage): message is OffersMessage =>
  message.kind in toOffers;
const ascending = (nodes: number[]) => nodes.toSorted((a, b) => a - b);

/** Drives the home table: turns messages into events, and raises those that the home owes itself. */
export class Home {
  private readonly directory: Directory;
  private readonly offers: Offers;

  constructor(
    private readonly host: Host,
    private readonly table: HomeTable,
    offerTable: OfferTable,
    saved: SavedHome = [],
  ) {
    this.offers = new Offers(host, offerTable);
    this.directory = new Directory(host.geometry);
    for (const entry of saved)
      this.directory.add({ ...structuredClone(entry), lastHolder: NOBODY });
  }

  receive(message: HomeMessage | OffersMessage): void {
    if (message.kind === 'Subscribe' || message.kind === 'Unsubscribe')
      return this.offers.register(message);
    const entry = this.directory.entryFor(message.block);
    const before = entry.state;
    if (before === 'Untouched') this.host.setGrew?.(this.directory.setOf(entry.block).length);
    if (isAboutOffers(message)) this.offers.handle(entry, message);
    else if (!this.handle(entry, message)) entry.parked.push(message);
    if (entry.state !== before) this.replayParked(entry);
    while (this.carryOn(entry)) this.replayParked(entry);
  }

  unfinished(): string[] {
    return [...this.directory.entries()]
      .filter((entry) => entry.state !== 'Placed')
      .map(({ block, state, parked }) => {
        const queue = parked.map(({ kind, source }) => `${kind} from n${source}`).join(', ');
        return `the home of block ${block} is in state ${state}${queue && `, and has parked ${queue}`}`;
      });
  }

  /** The block's master if this is its home, and otherwise its home. */
  locate(block: number): number | undefined {
    const home = homeOf(block, this.host.geometry);
    if (home !== this.host.node) return home;
    const master = this.directory.setOf(block).find((entry) => entry.block === block)?.master;
    return master === NOBODY ? undefined : master;
  }

  copies(): number[] {
    return [...this.directory.entries()].flatMap(({ block, data }) => (data ? block : []));
  }

  save(): SavedHome {
    return [...this.directory.entries()]
      .map(({ lastHolder: _hint, ...entry }) => ({
        ...entry,
        sharers: ascending(entry.sharers),
        refusedBy: ascending(entry.refusedBy),
        parked: [...entry.parked],
      }))
      .sort((a, b) => a.block - b.block);
  }

  private replayParked(entry: Entry): void {
    if (entry.parked.length > 0) replay(entry.parked, (message) => this.handle(entry, message));
  }

  private handle(entry: Entry, { kind, source, data, fields }: HomeMessage): boolean {
    if (kind === 'Accept') this.offers.raise(entry, 'relocate', entry.master);
    if (kind === 'Refuse' && fields) entry.columns = 'inTheWay';
    let event: HomeEvent = kind;
    if (kind === 'WriteRequest' && source === entry.master) event = 'Upgrade';
    if (kind === 'Relocate' && source !== entry.master) event = 'EarlyRelocate';
    return this.fire(entry, event, source, data);
  }

  /** Takes a step that waits for no message, if there is one, and says whether the state changed. */
  private carryOn(entry: Entry): boolean {
    const { state } = entry;
    if (state === 'AwaitingAcks' && entry.acksDue === 0) this.fire(entry, 'AllAcked', NOBODY);
    if (state === 'Holding') this.findDestination(entry);
    if (state === 'Placed') this.offers.makeOffers(entry);
    return entry.state !== state;
  }

  private findDestination(entry: Entry): void {
    const ranked = destinations(entry, this.directory.setOf(entry.block), this.host.geometry);
    if (ranked.length === 0 && entry.columns === 'inTheWay') {
      entry.columns = 'overruled';
      entry.refusedBy = [];
      this.findDestination(entry);
    } else if (ranked.length === 0) this.fire(entry, 'NoRoomFound', NOBODY);
    else
      this.fire(
        entry,
        entry.sharers.length > 0 ? 'SharerFound' : 'RoomFound',
        this.host.choose(ranked),
      );
  }

  /** Says whether the event was taken, as opposed to parked. */
  private fire(entry: Entry, event: HomeEvent, node: number, data?: Uint8Array): boolean {
    const { host } = this;
    const next = runCell(this.table, entry, event, { host, entry, node, data }, host.observe);
    if (next) entry.state = next;
    return next !== undefined;
  }
}
