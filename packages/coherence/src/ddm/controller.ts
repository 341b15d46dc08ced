import type { Message } from '../message.ts';
import type { Controller, Demand, Host } from '../protocol.ts';
import type { Design } from './design.ts';
import { Leaf, type SavedLeaf } from './leaf.ts';
import { Links } from './links.ts';
import { toLeaf, type Command } from './messages.ts';
import { Sequencer, type SavedSequencer } from './sequencer.ts';
import { Tree, type Place } from './tree.ts';

export interface Saved {
  leaf: SavedLeaf;
  buses: SavedSequencer[];
}

/** A node is a leaf of the tree, and may run some of its buses. Those parts share nothing. */
export class DdmController implements Controller<Saved> {
  /** Commands wait in the node's queue, not here, until a served access is over. */
  readonly holdsBack = false;
  private readonly links: Links;
  private readonly leaf: Leaf;
  private readonly sequencers = new Map<number, Sequencer>();

  constructor(
    private readonly host: Host,
    private readonly design: Design,
    saved?: Saved,
  ) {
    const tree = new Tree(host.geometry, design);
    this.links = new Links(host, tree, (message) => this.receive(message));
    this.leaf = new Leaf(host, design, this.links, saved?.leaf);
    for (const [at, place] of tree.busesRunBy(host.node).entries()) {
      const sequencer = new Sequencer(host, design, tree, this.links, place, saved?.buses[at]);
      this.sequencers.set(this.keyOf(place), sequencer);
    }
  }

  get satisfied(): boolean {
    return this.leaf.satisfied;
  }

  request(demand: Demand): number {
    this.leaf.request(demand);
    return 0;
  }

  release(): void {
    this.leaf.release();
  }

  disturbsProcessor(kind: string): boolean {
    return kind in toLeaf;
  }

  receive(message: Message): void {
    if (message.kind in toLeaf) return this.leaf.obey(message as Message<Command>);
    const { place, contents } = this.links.open(message);
    this.sequencers.get(this.keyOf(place))!.receive(message.kind, contents);
  }

  displace(): void {
    const evictions = [...this.sequencers.values()].flatMap((sequencer) => sequencer.evictions());
    if (evictions.length > 0) this.host.choose(evictions)();
  }

  unfinished(): string[] {
    return [...this.sequencers.values()].flatMap((sequencer) => sequencer.unfinished());
  }

  copies(): number[] {
    return [this.leaf, ...this.sequencers.values()].flatMap((part) => part.copies());
  }

  save(): Saved {
    const buses = [...this.sequencers.values()].map((sequencer) => sequencer.save());
    return { leaf: this.leaf.save(), buses };
  }

  private keyOf({ level, slice }: Place): number {
    return level * this.design.split + slice;
  }
}
