import { creatorOf, isReady, mayMove, type Framelet } from './framelet.ts';
import type { TaskHost } from './host.ts';

/** The most framelets that a node keeps outside their sets. */
export const SPILL_LIMIT = 65_536;
/** So much of the spill area serves as the waiting buffer, for framelets from other nodes. */
export const WAITING_BUFFER = 4;
const CROWDED_ABOVE = 0.75;
const LONGEST_BREADTH_FIRST_QUEUE = 32;

export class SpillOverflow extends Error {}

interface FrameletSet {
  /** Those beyond the number of ways lie in the spill area. */
  size: number;
  /** Least recently used first. */
  movable: Set<Framelet>;
  /** Their places will soon be free. */
  going: Set<Framelet>;
}

/** A node's framelets: the reserved columns, the spill area behind them, and the ready queue. */
export class FrameletStore {
  /** Oldest first. A Leaving framelet is never here. */
  readonly ready: Framelet[] = [];
  private readonly byId = new Map<number, Framelet>();
  private readonly sets = new Map<number, FrameletSet>();
  /** The sets that are too full, and have a framelet that could go. */
  private readonly crowded = new Set<FrameletSet>();
  private spilled = 0;

  constructor(private readonly host: TaskHost) {}

  all(): Framelet[] {
    return [...this.byId.values()];
  }

  find(id: number): Framelet | undefined {
    return this.byId.get(id);
  }

  /** Whether a framelet from another node would have a place. */
  hasRoomFor(id: number): boolean {
    if (this.host.isFull?.()) return false;
    const size = this.sets.get(this.indexOf(id))?.size ?? 0;
    return size < this.host.columns.ways || this.spilled < WAITING_BUFFER;
  }

  /**
   * Breadth first makes work that other nodes can take, but would in the end unfold a whole tree of
   * calls. So a long queue is run from its newest end.
   */
  next(): Framelet | undefined {
    return this.ready.at(this.ready.length > LONGEST_BREADTH_FIRST_QUEUE ? -1 : 0);
  }

  /** The least recently used framelet of some set that is too full. */
  victim(): Framelet | undefined {
    const [set] = this.crowded;
    const [oldest] = set?.movable ?? [];
    return oldest;
  }

  add(framelet: Framelet): void {
    const index = this.indexOf(framelet.id);
    if (!this.sets.has(index))
      this.sets.set(index, { size: 0, movable: new Set(), going: new Set() });
    if (++this.sets.get(index)!.size > this.host.columns.ways) this.spill();
    this.byId.set(framelet.id, framelet);
    this.offer(framelet);
  }

  /** Lets a framelet be chosen: to move, as the most recently used, and to run if it is ready. */
  offer(framelet: Framelet): void {
    const set = this.setOf(framelet);
    set.movable.delete(framelet);
    set.going.delete(framelet);
    if (mayMove(framelet)) set.movable.add(framelet);
    if (isReady(framelet)) this.ready.push(framelet);
    this.review(set);
  }

  /** Undoes `offer`. The framelet keeps its place. */
  withdraw(framelet: Framelet): void {
    const { ready } = this;
    const set = this.setOf(framelet);
    set.movable.delete(framelet);
    set.going.add(framelet);
    if (ready.at(-1) === framelet) ready.pop();
    else if (isReady(framelet)) ready.splice(ready.indexOf(framelet), 1);
    this.review(set);
  }

  /** Frees the place of a framelet that has been withdrawn. */
  remove(framelet: Framelet): void {
    const set = this.setOf(framelet);
    set.going.delete(framelet);
    if (set.size-- > this.host.columns.ways) this.spilled--;
    if (set.size === 0) this.sets.delete(this.indexOf(framelet.id));
    this.byId.delete(framelet.id);
    this.review(set);
  }

  private spill(): void {
    const { node, columns, counters } = this.host;
    counters.spills++;
    if (++this.spilled <= SPILL_LIMIT) return;
    const [places, limit] = [columns.sets * columns.ways, SPILL_LIMIT].map((count) =>
      count.toLocaleString('en-US'),
    );
    throw new SpillOverflow(
      `n${node} has no room for another task: its attraction memory has places for ${places}, and its spill area of ${limit} is full; raise --am-size, or have fewer tasks in being at once.`,
    );
  }

  /** One framelet never crowds a set, even a set of one way. */
  private review(set: FrameletSet): void {
    const tooFull = set.size - set.going.size > Math.max(1, CROWDED_ABOVE * this.host.columns.ways);
    if (tooFull && set.movable.size > 0) this.crowded.add(set);
    else this.crowded.delete(set);
  }

  private setOf({ id }: Framelet): FrameletSet {
    return this.sets.get(this.indexOf(id))!;
  }

  /** Each creator's framelets go through all the sets in turn, from a starting point of its own. */
  private indexOf(id: number): number {
    const { nodes, sets } = this.host.columns;
    return (Math.floor(id / nodes) + Math.floor((creatorOf(id, nodes) * sets) / nodes)) % sets;
  }
}
