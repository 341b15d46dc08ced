import type { Host } from '../../protocol.ts';
import { runCell } from '../../table.ts';
import type { Entry, Offer } from '../directory.ts';
import { Wish, type OffersMessage } from './messages.ts';
import type { OfferEvent, OfferTable } from './offer-table.ts';

interface Registration {
  node: number;
  id: number;
  block: number;
  count: number;
  wishes: number;
}

/** The subscriptions that a home knows of, and the driver of the offer table. */
export class Offers {
  private registrations: Registration[] = [];

  constructor(
    private readonly host: Host,
    private readonly table: OfferTable,
  ) {}

  register({ kind, source: node, block, fields }: OffersMessage): void {
    const { host } = this;
    const [id, count, wishes] = fields as [number, number, number];
    this.registrations = this.registrations.filter((old) => old.node !== node || old.id !== id);
    if (kind === 'Subscribe') this.registrations.push({ node, id, block, count, wishes });
    host.send({ kind: 'Subscribed', source: host.node, destination: node, block, requester: node });
  }

  handle(entry: Entry, { kind, source: node }: OffersMessage): void {
    if (kind === 'Publish') this.raise(entry, 'publish', node);
    else if (kind === 'CuriousRequest') this.fire(entry, 'Interest', node, [{ node, push: true }]);
    else this.fire(entry, kind as 'Taken' | 'Declined', node);
  }

  /** Something has happened to the block, of which all subscribers but its cause should hear. */
  raise(entry: Entry, occasion: 'publish' | 'relocate', cause: number): void {
    const offers = this.offersFor(entry.block, occasion).filter(({ node }) => node !== cause);
    if (offers.length > 0) this.fire(entry, 'Interest', cause, offers);
  }

  /** Works through the block's queue, until it is empty or a push is under way. */
  makeOffers(entry: Entry): void {
    while (entry.state === 'Placed' && entry.offers.length > 0) {
      const { node, push } = entry.offers[0]!;
      entry.offers = entry.offers.slice(1);
      if (node !== entry.master && !entry.sharers.includes(node))
        this.fire(entry, push ? 'PushDue' : 'NoticeDue', node);
    }
  }

  private offersFor(block: number, occasion: 'publish' | 'relocate'): Offer[] {
    const { host } = this;
    const standing = host.standing?.filter(({ on }) => on.includes(occasion));
    if (standing) {
      const others = Array.from({ length: host.geometry.nodes }, (_, node) => node);
      return [{ node: host.choose(others), push: host.choose(standing).mode === 'push' }];
    }
    const wanting = this.registrations.filter(
      (each) =>
        each.wishes & Wish[occasion] && each.block <= block && block < each.block + each.count,
    );
    const byNode = new Map(wanting.map(({ node, wishes }) => [node, (wishes & Wish.push) !== 0]));
    return Array.from(byNode, ([node, push]) => ({ node, push }));
  }

  private fire(entry: Entry, event: OfferEvent, node: number, offers: readonly Offer[] = []): void {
    const { host } = this;
    const context = { host, entry, node, offers, data: undefined };
    entry.state = runCell(this.table, entry, event, context, host.observe)!;
  }
}
