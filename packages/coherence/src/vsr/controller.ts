import type { Message } from '../message.ts';
import type { Controller, Demand, Host } from '../protocol.ts';
import { runCell } from '../table.ts';
import { carriesData, invalidates, isClaim, wantedIn, type BusEvent } from './events.ts';
import type { Occasion } from './memory-actions.ts';
import type { MemoryEvent, MemoryTable } from './memory-table.ts';
import { isReserved, Memory, type SavedLine } from './memory.ts';
import { Mirror, type SavedMirror } from './mirror.ts';
import { Replacement, type Policy, type Search } from './replacement.ts';
import type { ViewEvent, ViewTable } from './view-table.ts';

export interface Design {
  memory: MemoryTable;
  view: ViewTable;
  policy: Policy;
}

export interface Saved {
  demand: Demand | undefined;
  raceDue: boolean;
  parked: BusEvent[];
  lines: SavedLine[];
  mirror: SavedMirror;
  search: Search;
}

/** Turns the processor's demands and the bus's events into events of the two tables. */
export class VsrController implements Controller<Saved> {
  private readonly memory: Memory;
  private readonly mirror: Mirror;
  private readonly replacement: Replacement;
  private demand: Demand | undefined;
  /** Whether the demand still keeps to its block's columns. */
  private confined = true;
  /** An eviction has overtaken our request. No other is sent until its RACE has been ignored. */
  private raceDue: boolean;
  /** Requests that have crossed our FInv. */
  private parked: BusEvent[];

  constructor(
    private readonly host: Host,
    private readonly design: Design,
    saved?: Saved,
  ) {
    this.memory = new Memory(host, design.memory, saved?.lines);
    this.mirror = new Mirror(host.geometry, saved?.mirror);
    this.replacement = new Replacement(
      host,
      design.policy,
      this.memory,
      this.mirror,
      saved?.search,
    );
    this.demand = saved?.demand;
    this.raceDue = saved?.raceDue ?? false;
    this.parked = saved?.parked ?? [];
  }

  get satisfied(): boolean {
    const { demand, memory } = this;
    return demand !== undefined && !memory.pending && memory.allows(demand.block, demand.need);
  }

  get holdsBack(): boolean {
    return this.parked.length > 0;
  }

  request(demand: Demand): number {
    this.demand = demand;
    this.confined = true;
    this.pursueDemand();
    return 0;
  }

  release(): void {
    const { parked } = this;
    this.demand = undefined;
    this.parked = [];
    for (const event of parked) this.handle(event);
  }

  disturbsProcessor(): boolean {
    return true;
  }

  merelyOverhears(message: Message): boolean {
    const { kind, destination, block } = message as BusEvent;
    if (destination === this.host.node) return false;
    return !invalidates(kind) || this.memory.stateOf(block) !== 'Shared';
  }

  receive(message: Message): void {
    const event = message as BusEvent;
    const { kind, source, destination, requester, block } = event;
    const { node, counters } = this.host;
    if (requester === node) {
      counters.events!++;
      if (carriesData(kind)) counters.dataEvents!++;
    }
    const firstTouch = isClaim(event) && this.mirror.ownerOf(block) === undefined;
    this.updateMirror(event, firstTouch);
    if (destination !== node) {
      if (source !== node) this.overhear(event);
    } else if (firstTouch) this.create(event);
    else if (isClaim(event)) this.retry(block);
    else this.handle(event);
    this.pursueDemand();
  }

  unfinished(): string[] {
    const { demand, memory } = this;
    if (memory.pending)
      return [`block ${memory.pending.block} is in state ${memory.pending.state}`];
    return demand && !this.satisfied ? [`a miss on block ${demand.block} has yet to begin`] : [];
  }

  locate(block: number): number | undefined {
    return this.mirror.ownerOf(block);
  }

  copies(): number[] {
    return this.memory.copies();
  }

  save(): Saved {
    const { demand, raceDue, parked, memory, mirror } = this;
    const { search } = this.replacement;
    return { demand, raceDue, parked, search, lines: memory.save(), mirror: mirror.save() };
  }

  /** Takes the next step towards the stalled access. An eviction ends before its miss begins. */
  private pursueDemand(): void {
    const { demand, memory } = this;
    if (!demand || memory.pending) return;
    const { block, need } = demand;
    if (memory.allows(block, need)) return this.replacement.finish();
    if (memory.stateOf(block) === 'SharOwn') {
      const { node } = this.host;
      memory.fire(block, this.upgradeOf(block), { peer: node, requester: node });
    } else {
      if (this.mustWait(demand)) return;
      const occasion = this.toOwnerOf(block);
      if (!this.findRoom(block, occasion)) return;
      memory.fire(block, need === 'read' ? 'Read' : 'Write', occasion);
    }
    this.replacement.finish();
  }

  /** One eviction is tried in the block's columns. If that frees none of them, any way will do. */
  private findRoom(block: number, occasion: Occasion): boolean {
    const { host, memory } = this;
    const mask = this.confined ? host.columns?.maskFor(block) : undefined;
    if (memory.makeRoom(block, occasion, mask)) return true;
    this.confined = false;
    if (host.geometry.nodes > 1 || !mask) this.replacement.evictFor(block, mask);
    return mask !== undefined && !memory.pending && this.findRoom(block, occasion);
  }

  /** Keeping a master copy matters more than keeping it in its columns. */
  private takeIn(block: number, occasion: Occasion): boolean {
    const { host, memory } = this;
    const mask = host.columns?.maskFor(block);
    return (mask && memory.makeRoom(block, occasion, mask)) || memory.makeRoom(block, occasion);
  }

  private upgradeOf(block: number): MemoryEvent {
    if (this.mirror.shows(block, 'Shared')) return 'Write';
    return this.mirror.shows(block, 'InvWShar') ? 'AwaitedWrite' : 'LoneWrite';
  }

  private mustWait({ block, need }: Demand): boolean {
    const { mirror } = this;
    // We have given the block away, and will learn its owner when we hear ourselves say so.
    if (this.raceDue || mirror.ownerOf(block) === this.host.node) return true;
    // Or two writers could pass a block to and fro, always a step ahead of a third node's retry.
    return need === 'write' && mirror.hasPassedOver(block);
  }

  private toOwnerOf(block: number): Occasion {
    const { node } = this.host;
    return { peer: this.mirror.ownerOf(block) ?? node, requester: node };
  }

  private updateMirror(event: BusEvent, firstTouch: boolean): void {
    const { kind, source, destination, block } = event;
    if (kind === 'Ask' || kind === 'Answ') return;
    const { host, mirror } = this;
    const part =
      source === host.node ? 'Sender' : destination === host.node ? 'Addressee' : 'Other';
    let heard: ViewEvent = firstTouch ? 'FirstTouch' : kind;
    if (kind === 'Rreq' && part === 'Addressee' && this.supplies(block)) heard = 'GrantedRreq';
    runCell(this.design.view, { block, state: part }, heard, { mirror, event }, host.observe);
  }

  private supplies(block: number): boolean {
    const state = this.memory.stateOf(block);
    return state === 'SharOwn' || state === 'Excl' || state === 'WFInv';
  }

  private overhear({ kind, source, requester, block }: BusEvent): void {
    const { host, memory } = this;
    if (invalidates(kind)) memory.fire(block, 'Invalidation', { peer: source, requester });
    if (kind !== 'Ask') return;
    const fields = [memory.roomFor(block)];
    host.send({ kind: 'Answ', source: host.node, destination: source, requester, block, fields });
  }

  private create({ block }: BusEvent): void {
    if (this.design.policy !== 'none') this.host.setGrew?.(this.mirror.blocksInSetOf(block));
    this.memory.fire(block, 'FirstTouch', this.toOwnerOf(block));
  }

  /** Our request went to the wrong node. The event that named the right one came before this. */
  private retry(block: number): void {
    if (this.raceDue) this.raceDue = false;
    else this.memory.fire(block, 'RACE', this.toOwnerOf(block));
  }

  /** Deals with an event that is addressed to this node. */
  private handle(event: BusEvent): void {
    const { memory } = this;
    const { kind, source, requester, block, data } = event;
    const occasion = { peer: source, requester, data };
    switch (kind) {
      case 'Ask':
        return;
      case 'Answ': {
        const answer = { node: source, room: event.fields[0] };
        return this.replacement.answered(block, this.demand!.block, answer);
      }
      case 'RACE':
        return this.retry(block);
      case 'EXreq':
        this.raceDue ||= isReserved(memory.stateOf(block));
        memory.fire(block, this.takeIn(block, occasion) ? 'EXreq' : 'EXreqWhenFull', occasion);
        return;
      case 'Sreq':
        // A node that has come to hold a frame for the victim refuses, or it would have two.
        if (memory.stateOf(block) === 'Inv') this.exchange(event, wantedIn(event), block);
        else this.exchange(event, block);
        return;
      case 'Sack':
        return this.exchange(event, block, wantedIn(event));
      default:
        if (!memory.fire(block, kind, occasion)) this.parked = [...this.parked, event];
    }
  }

  /** Offers the event to one block, and if that gives up its frame, puts the other there. */
  private exchange(event: BusEvent, leaving: number, arriving?: number): void {
    const { memory } = this;
    const { kind, source, requester, block, data } = event;
    const way = memory.wayOf(leaving);
    const exchange = { victim: block, wanted: wantedIn(event), way };
    const occasion = { peer: source, requester, data, exchange };
    memory.fire(leaving, kind as 'Sreq' | 'Sack', occasion);
    if (arriving !== undefined && way !== undefined && memory.stateOf(leaving) === 'Inv')
      memory.fire(arriving, 'SwappedIn', occasion);
  }
}
