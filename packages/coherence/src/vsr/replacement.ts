/** Making room in a set whose frames all hold master copies, by each of the thesis's policies. */
import type { Mask } from '../columns.ts';
import type { Host } from '../protocol.ts';
import { ProtocolError } from '../table.ts';
import { destinations } from './destination.ts';
import type { MemoryEvent } from './memory-table.ts';
import { Room, type Memory } from './memory.ts';
import type { Mirror } from './mirror.ts';

export const POLICIES = ['vsr', 'random', 'query', 'none'] as const;
export type Policy = (typeof POLICIES)[number];

/** What the search for a destination has found out. Both lists are in the order of the nodes. */
export interface Search {
  /** Under `random`, the nodes that have been offered a block. */
  tried: readonly number[];
  /** Under `query`, what has come of the Ask. */
  answers: readonly { node: number; room: number }[];
}

const NEW_SEARCH: Search = { tried: [], answers: [] };

export class Replacement {
  constructor(
    private readonly host: Host,
    private readonly policy: Policy,
    private readonly memory: Memory,
    private readonly mirror: Mirror,
    public search: Search = NEW_SEARCH,
  ) {}

  /** Tries once to empty a frame for the block. After a refusal, both choices are made afresh. */
  evictFor(wanted: number, mask: Mask): void {
    const { host } = this;
    switch (this.policy) {
      case 'vsr': {
        const victim = this.victimFor(wanted, mask);
        const ranked = destinations(
          victim,
          this.mirror.entriesFor(victim),
          host.node,
          host.geometry,
        );
        // If the view shows no room, an event that frees a frame is on its way.
        if (ranked.length > 0) this.fire(victim, 'Export', host.choose(ranked));
        return;
      }
      case 'random':
        return this.fire(this.victimFor(wanted, mask), 'Export', this.drawUntried());
      case 'query':
        return this.fire(this.victimFor(wanted, mask), 'Query', host.node);
      case 'none':
        throw new ProtocolError(`block ${wanted} has no frame, though every block should have one`);
    }
  }

  /** Takes one node's answer to our Ask, and acts on the last. */
  answered(victim: number, wanted: number, answer: Search['answers'][number]): void {
    const { host, memory } = this;
    const answers = [...this.search.answers, answer].sort((a, b) => a.node - b.node);
    this.search = { tried: [], answers };
    if (answers.length < host.geometry.nodes - 1) return;
    this.finish();

    const best = Math.min(...answers.map(({ room }) => room));
    const offers = answers.flatMap(({ node, room }) => (room === best ? node : []));
    if (best !== Room.none) return this.fire(victim, 'Export', host.choose(offers));
    const owner = this.mirror.ownerOf(wanted) ?? host.node;
    if (owner === host.node || memory.roomFor(wanted) !== Room.none)
      return this.fire(victim, 'Keep', host.node);
    memory.fire(victim, 'Swap', {
      peer: owner,
      requester: host.node,
      exchange: { victim, wanted },
    });
  }

  finish(): void {
    this.search = NEW_SEARCH;
  }

  /** A block that another node shares, or else any SharOwn block, or else an Excl one. */
  private victimFor(wanted: number, mask: Mask): number {
    const { host, memory, mirror } = this;
    const owned = memory.neighbours(wanted, 'SharOwn', mask);
    const shared = owned.filter((block) => mirror.shows(block, 'Shared'));
    const classes = [shared, owned, memory.neighbours(wanted, 'Excl', mask)];
    return host.draw(classes.find((blocks) => blocks.length > 0)!);
  }

  private drawUntried(): number {
    const { host, search } = this;
    const { nodes } = host.geometry;
    const untried = Array.from({ length: nodes }, (_, node) => node).filter(
      (node) => node !== host.node && !search.tried.includes(node),
    );
    const node = host.draw(untried);
    const tried = untried.length > 1 ? [...search.tried, node].sort((a, b) => a - b) : [];
    this.search = { tried, answers: [] };
    return node;
  }

  private fire(victim: number, event: MemoryEvent, peer: number): void {
    this.memory.fire(victim, event, { peer, requester: this.host.node });
  }
}
