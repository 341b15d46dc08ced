import { AttractionMemory, permits, type PlacedLine, type Need } from '../attraction-memory.ts';
import type { Mask } from '../columns.ts';
import type { Demand, Host } from '../protocol.ts';
import { replay, runCell } from '../table.ts';
import { toSubscriber, type SubscriberMessage } from './curious/messages.ts';
import type { SubscriberEvent, SubscriberTable } from './curious/subscriber-table.ts';
import { Subscriber } from './curious/subscriber.ts';
import type { Occasion } from './memory-actions.ts';
import {
  permissionIn,
  type MemoryEvent,
  type MemoryState,
  type MemoryTable,
} from './memory-table.ts';
import type { MemoryMessage } from './messages.ts';

type Incoming = MemoryMessage | SubscriberMessage;

const COPIES: readonly MemoryState[] = ['Shared'];
const MASTERS: readonly MemoryState[] = ['MasterShared', 'Exclusive'];
const MISS: Readonly<Record<Need, MemoryEvent>> = { read: 'Read', write: 'Write' };

const isAboutOffers = (message: Incoming): message is SubscriberMessage =>
  message.kind in toSubscriber;
const isTransient = (state: MemoryState) => state !== 'Invalid' && permissionIn[state] === 'none';
const holdsData = (state: MemoryState) =>
  state === 'AwaitingGrant' || permissionIn[state] !== 'none';

export interface SavedMemory {
  demand: Demand | undefined;
  lines: {
    block: number;
    state: MemoryState;
    data: Uint8Array | undefined;
    parked: Incoming[];
  }[];
}

/** Drives the memory table: turns demands and messages into events, and picks the victims. */
export class Memory {
  readonly subscriber: Subscriber;
  private readonly tags: AttractionMemory<MemoryState>;
  private readonly parked = new Map<number, Incoming[]>();
  private demand: Demand | undefined;
  /** Whether the demand still keeps to its block's columns. */
  private confined = true;
  private transientLines = 0;
  private readonly own: Occasion;

  constructor(
    private readonly host: Host,
    private readonly table: MemoryTable,
    private readonly subscriberTable: SubscriberTable,
    saved?: SavedMemory,
  ) {
    this.own = { requester: host.node };
    this.tags = new AttractionMemory(host);
    this.subscriber = new Subscriber(host, this.tags, (...event) => this.fire(...event));
    this.demand = saved?.demand;
    for (const { block, state, data, parked } of saved?.lines ?? []) {
      const line = this.tags.insert(block, 'Invalid');
      if (data) host.frames.bytes(line.frame).set(data);
      if (parked.length > 0) this.parked.set(block, [...parked]);
      this.enter(line, state);
    }
  }

  get satisfied(): boolean {
    const { demand } = this;
    if (!demand || this.transientLines > 0) return false;
    return demand.kind === 'fetch-ahead' || this.allows(demand.block, demand.need);
  }

  get holdsBack(): boolean {
    return this.parked.size > 0;
  }

  request(demand: Demand): number {
    this.demand = demand;
    this.confined = true;
    if (demand.kind === 'access') {
      this.pursueAccess();
      return 0;
    }
    // Fetching ahead is a guess, and so not worth a relocation.
    for (let block = demand.block; block < demand.block + demand.count; block++) {
      if (!this.allows(block, demand.need) && this.findRoom(block, this.own, this.maskFor(block))) {
        this.fire(block, MISS[demand.need], this.own);
      }
    }
    return this.transientLines;
  }

  release(): void {
    const { block } = this.demand!;
    this.demand = undefined;
    this.replayParked(block);
  }

  receive(message: Incoming): void {
    const { block } = message;
    if (!this.handle(message)) {
      this.parked.set(block, [...(this.parked.get(block) ?? []), message]);
      return;
    }
    // The access that brought a block uses it before anyone takes it away, or writers livelock.
    if (this.demand?.kind !== 'access') this.replayParked(block);
    this.pursueAccess();
  }

  /** Only curiosity needs it, since without that the explorer can afford two blocks. */
  displace(): void {
    const lines = this.host.standing ? [...this.tags.lines()] : [];
    if (this.demand || this.transientLines > 0 || lines.length === 0) return;
    this.fire(this.host.choose(lines).block, 'Replace', this.own);
  }

  unfinished(): string[] {
    return [...this.tags.lines()]
      .filter((line) => isTransient(line.state))
      .map((line) => `block ${line.block} is in state ${line.state}`);
  }

  /** This node, if it has the master copy. */
  masterOf(block: number): number | undefined {
    return MASTERS.includes(this.tags.find(block)?.state ?? 'Invalid') ? this.host.node : undefined;
  }

  copies(): number[] {
    return [...this.tags.lines()].flatMap(({ block, state }) => (holdsData(state) ? block : []));
  }

  save(): SavedMemory {
    const lines = [...this.tags.lines()].map(({ block, state, frame }) => ({
      block,
      state,
      data: holdsData(state) ? this.host.frames.bytes(frame).slice() : undefined,
      parked: [...(this.parked.get(block) ?? [])],
    }));
    return { demand: this.demand, lines: lines.sort((a, b) => a.block - b.block) };
  }

  private allows(block: number, need: Need): boolean {
    return permits(permissionIn[this.tags.find(block)?.state ?? 'Invalid'], need);
  }

  /** Takes the next step towards the stalled access. An eviction ends before its miss begins. */
  private pursueAccess(): void {
    const { demand, host } = this;
    if (demand?.kind !== 'access' || this.transientLines > 0 || this.satisfied) return;
    const { block, need } = demand;
    const mask = this.confined ? this.maskFor(block) : undefined;
    if (this.findRoom(block, this.own, mask)) return void this.fire(block, MISS[need], this.own);
    // If the victim comes back, keeping it matters more than keeping to the columns.
    this.confined = false;
    this.fire(host.choose(this.tags.victims(block, MASTERS, mask)).block, 'Replace', this.own);
  }

  private maskFor(block: number): Mask {
    return this.host.columns?.maskFor(block);
  }

  /** Drops a copy if need be. It never evicts a master, so relocations cannot form a chain. */
  private findRoom(block: number, occasion: Occasion, mask: Mask): boolean {
    if (this.tags.hasRoomFor(block, mask)) return true;
    const copies = this.tags.victims(block, COPIES, mask);
    if (copies.length > 0) this.fire(this.host.choose(copies).block, 'Replace', occasion);
    return this.tags.hasRoomFor(block, mask);
  }

  private handle(message: Incoming): boolean {
    if (isAboutOffers(message)) return this.subscriber.handle(message);
    const { kind, block, requester, fields: insists } = message;
    const fits = (mask: Mask) => this.findRoom(block, message, mask);
    if (kind !== 'Inject' || fits(this.maskFor(block)) || (insists && fits(undefined)))
      return this.fire(block, kind, message);
    const hasRoomElsewhere =
      this.tags.hasRoomFor(block) || this.tags.victims(block, COPIES).length > 0;
    return this.fire(block, 'InjectWhenFull', { requester, hasRoomElsewhere });
  }

  private replayParked(block: number): void {
    const parked = this.parked.get(block);
    if (!parked) return;
    replay(parked, (message) => this.handle(message));
    if (parked.length === 0) this.parked.delete(block);
  }

  /** Says whether the event was taken, as opposed to parked. */
  private fire(block: number, event: MemoryEvent | SubscriberEvent, occasion: Occasion): boolean {
    const { host, tags } = this;
    let line = tags.find(block);
    const frame = () =>
      host.frames.bytes((line ??= tags.insert(block, 'Invalid', occasion.way)).frame);
    const context = { host, block, requester: occasion.requester, occasion, frame };
    const subject = line ?? { block, state: 'Invalid' };
    const next =
      event in this.table.events
        ? runCell(this.table, subject, event as MemoryEvent, context, host.observe)
        : runCell(this.subscriberTable, subject, event as SubscriberEvent, context, host.observe);
    if (next && line && next !== line.state) this.enter(line, next);
    return next !== undefined;
  }

  private enter(line: PlacedLine<MemoryState>, state: MemoryState): void {
    this.transientLines += Number(isTransient(state)) - Number(isTransient(line.state));
    line.state = state;
    this.host.frames.protect(line.block, line.frame, permissionIn[state]);
    if (state !== 'Invalid') return;
    this.subscriber.forget(line);
    this.tags.remove(line);
  }
}
