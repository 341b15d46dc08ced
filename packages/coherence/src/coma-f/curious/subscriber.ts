import type { AttractionMemory, PlacedLine } from '../../attraction-memory.ts';
import type { Curiosity, Subscription } from '../../curiosity.ts';
import { homeOf } from '../../geometry.ts';
import type { LEDGER } from '../../ledger.ts';
import type { Host } from '../../protocol.ts';
import type { Occasion } from '../memory-actions.ts';
import type { MemoryState } from '../memory-table.ts';
import { Wish, type SubscriberMessage } from './messages.ts';
import type { SubscriberEvent } from './subscriber-table.ts';

/** Runs a cell of the subscriber table or, to drop a victim, of the memory table. */
type Fire = (block: number, event: SubscriberEvent | 'Replace', occasion: Occasion) => boolean;

/** A node's subscriptions, and what it does about the offers that they bring. */
export class Subscriber implements Curiosity {
  private subscriptions: readonly Subscription[];
  private acksDue = 0;
  /** The lines that offers brought, which are the thesis's "curious data". */
  private readonly brought = new Map<PlacedLine<MemoryState>, { name: string; used: boolean }>();

  constructor(
    private readonly host: Host,
    private readonly tags: AttractionMemory<MemoryState>,
    private readonly fire: Fire,
  ) {
    this.subscriptions = host.standing ?? [];
    host.ledger?.beforeReading(() => this.brought.forEach((_, line) => this.noteUse(line)));
  }

  get settled(): boolean {
    return this.acksDue === 0;
  }

  subscribe(subscription: Subscription): void {
    this.subscriptions = [...this.subscriptions, subscription];
    this.tellHomes('Subscribe', subscription);
  }

  cancel(id: number): void {
    const subscription = this.subscriptions.find((each) => each.id === id);
    this.subscriptions = this.subscriptions.filter((each) => each !== subscription);
    if (subscription) this.tellHomes('Unsubscribe', subscription);
  }

  publish(block: number): void {
    this.fire(block, 'Publish', { requester: this.host.node });
  }

  release(block: number): void {
    this.fire(block, 'Release', { requester: this.host.node });
  }

  /** Says whether the message was taken, as opposed to parked. */
  handle(message: SubscriberMessage): boolean {
    if (message.kind === 'ForwardPush') return this.fire(message.block, message.kind, message);
    if (message.kind === 'Subscribed') this.acksDue--;
    else this.consider(message);
    return true;
  }

  /** The line is about to lose its frame. */
  forget(line: PlacedLine<MemoryState>): void {
    const record = this.brought.get(line);
    if (!record) return;
    this.noteUse(line);
    if (!record.used) this.count(record, 'droppedUnused');
    this.brought.delete(line);
  }

  private consider(offer: SubscriberMessage): void {
    const { block, data } = offer;
    const subscription = this.subscriptions.find(
      (each) => each.block <= block && block < each.block + each.count,
    );
    const room = subscription && this.roomFor(block, subscription);
    if (subscription) {
      // A copy that a notice has asked for is no new offer.
      if (!data || subscription.mode === 'push') this.count(subscription, 'offered');
      if (data) this.count(subscription, 'bytes', data.length);
      if (!room) this.count(subscription, 'refused');
    }
    if (!data) return void (room && this.fire(block, 'CuriousNotice', offer));
    if (!room) return void this.fire(block, 'UnwantedData', offer);
    if (room.victim) this.fire(room.victim.block, 'Replace', offer);
    this.fire(block, 'CuriousData', { ...offer, way: room.way });
    this.brought.set(this.tags.find(block)!, { name: subscription.name, used: false });
    this.count(subscription, 'taken');
  }

  /** It never displaces a master, so no offer can set off another. */
  private roomFor(block: number, { victim: policy }: Subscription) {
    const { host, tags } = this;
    if (tags.find(block) || (host.standing && host.choose([false, true]))) return undefined;
    const mask = host.columns?.maskFor(block, 'curious');
    const [way] = tags.freeWays(block, mask);
    if (way !== undefined) return { way };
    if (policy === 'invalid') return undefined;
    const victim = tags.victims(block, ['Shared'], mask).find((line) => !this.brought.has(line));
    return victim && { way: victim.way, victim };
  }

  private tellHomes(kind: 'Subscribe' | 'Unsubscribe', subscription: Subscription): void {
    const { node, geometry } = this.host;
    const { id, block, count, mode, on } = subscription;
    const wishes = on.reduce((bits, when) => bits | Wish[when], mode === 'push' ? Wish.push : 0);
    const homes = new Set<number>();
    for (let at = 0; at < Math.min(count, geometry.sets) && homes.size < geometry.nodes; at++)
      homes.add(homeOf(block + at, geometry));
    const fields = [id, count, wishes];
    this.acksDue += homes.size;
    for (const destination of homes)
      this.host.send({ kind, source: node, destination, block, requester: node, fields });
  }

  private noteUse(line: PlacedLine<MemoryState>): void {
    const record = this.brought.get(line)!;
    if (record.used || this.host.frames.uses(line.frame) === 0) return;
    record.used = true;
    this.count(record, 'used');
  }

  private count({ name }: { name: string }, counter: (typeof LEDGER.region)[number], amount = 1) {
    this.host.ledger?.add('region', name, counter, amount);
  }
}
