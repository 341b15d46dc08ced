import { permits, type Need } from '../attraction-memory.ts';
import type { Demand, Host } from '../protocol.ts';
import { replay, runCell } from '../table.ts';
import { wordAt, type LeafContext } from './leaf-actions.ts';
import { holdsData, isTransient, permissionIn, type LeafState } from './leaf-states.ts';
import { LeafStore, type SavedLine } from './leaf-store.ts';
import type { LeafEvent, LeafTable } from './leaf-table.ts';
import type { LeafMessage } from './messages.ts';
import type { Tree } from './tree.ts';

const PINNED_BUFFER_BLOCKS = 4;
const COPIES: readonly LeafState[] = ['Readable'];
const OWNED: readonly LeafState[] = ['Owner', 'Writable'];
const MISS: Readonly<Record<Need, LeafEvent>> = { read: 'Load', write: 'Store' };

export interface SavedLeaf {
  demand: Demand | undefined;
  failedOn: number | undefined;
  lines: SavedLine[];
  parked: LeafMessage[];
}

type Cause = Pick<LeafContext, 'block' | 'data' | 'fields'> & { requester?: number };

/** Drives the leaf table: turns demands and messages into events, and picks the victims. */
export class Leaf {
  failedOn: number | undefined;
  private readonly store: LeafStore;
  private readonly parked = new Map<number, LeafMessage[]>();
  private demand: Demand | undefined;
  private zeros: Uint8Array | undefined;

  constructor(
    private readonly host: Host,
    private readonly tree: Tree,
    private readonly table: LeafTable,
    saved?: SavedLeaf,
  ) {
    this.store = new LeafStore(host, saved?.lines);
    this.demand = saved?.demand;
    this.failedOn = saved?.failedOn;
    for (const message of saved?.parked ?? []) this.park(message);
  }

  get satisfied(): boolean {
    const { demand } = this;
    if (demand?.kind === 'fetch-ahead') return !blocksOf(demand).some(this.isArriving);
    return !!demand && (this.failedOn !== undefined || this.allows(demand.block, demand.need));
  }

  get holdsBack(): boolean {
    return this.demand?.kind === 'access' && this.parked.has(this.demand.block);
  }

  /** A new block is all zeros, and starts in the overflow memory of its root's node. */
  allocate(block: number): void {
    this.host.counters.firstTouches++;
    this.store.enter(block, 'Writable');
    this.store.write(block, (this.zeros ??= new Uint8Array(this.host.blockBytes)));
  }

  request(demand: Demand): number {
    this.demand = demand;
    if (demand.kind === 'fetch-ahead')
      return blocksOf(demand).filter((block) => this.fetchAhead(block, demand.need)).length;
    this.pursueAccess();
    return 0;
  }

  release(): void {
    const { block } = this.demand!;
    this.demand = this.failedOn = undefined;
    this.replayParked(block);
  }

  receive(message: LeafMessage): void {
    if (this.isInUse(message.block) || !this.handle(message)) return this.park(message);
    this.pursueAccess();
    if (this.isInUse(message.block)) return;
    this.replayParked(message.block);
    this.pursueAccess();
  }

  displace(): void {
    const victims = this.store.blocks().filter((block) => this.allows(block, 'read'));
    if (!this.demand && victims.length > 0) this.evict(this.host.choose(victims));
  }

  unfinished(): string[] {
    const { store } = this;
    return store
      .blocks()
      .filter((block) => isTransient(store.stateOf(block)))
      .map((block) => `block ${block} is in state ${store.stateOf(block)}`);
  }

  copies(): number[] {
    return this.store.blocks().filter((block) => holdsData(this.store.stateOf(block)));
  }

  save(): SavedLeaf {
    const parked = [...this.parked.values()].flat().sort((a, b) => a.block - b.block);
    return {
      demand: this.savedDemand(),
      failedOn: this.failedOn,
      lines: this.store.save(),
      parked,
    };
  }

  /** A write under way meets any access, so it no longer matters which one is waiting. */
  private savedDemand(): Demand | undefined {
    const { demand, store } = this;
    if (demand?.kind !== 'access' || !store.hasFrame(demand.block)) return demand;
    const state = store.stateOf(demand.block);
    const isWriting = state === 'Writable' || (isTransient(state) && state !== 'Reading');
    return isWriting ? { kind: 'access', block: demand.block, need: 'write' } : demand;
  }

  private allows(block: number, need: Need): boolean {
    return this.store.hasFrame(block) && permits(permissionIn(this.store.stateOf(block)), need);
  }

  /** The access that brought a block uses it before anyone takes it away, or writers livelock. */
  private isInUse(block: number): boolean {
    return this.demand?.kind === 'access' && this.demand.block === block && this.satisfied;
  }

  private readonly isArriving = (block: number): boolean =>
    this.store.hasFrame(block) && isTransient(this.store.stateOf(block));

  /** Takes what steps it can towards the stalled access. */
  private pursueAccess(): void {
    const { demand, store } = this;
    if (demand?.kind !== 'access' || this.satisfied) return;
    const { block, need, ifZeroAt } = demand;
    if (!this.findFrame(block, true) || this.satisfied || isTransient(store.stateOf(block))) return;
    if (ifZeroAt === undefined) this.fire(MISS[need], { block });
    else this.testAndSet(block, ifZeroAt);
  }

  private testAndSet(block: number, offset: number): void {
    const { host, store } = this;
    const hasCopy = holdsData(store.stateOf(block));
    const word = hasCopy ? wordAt(host, block, store.read(block), offset) : 0;
    if (word === 0) this.fire('TestAndSet', { block, fields: [offset] });
    else this.fire('TestWhenSet', { block, fields: [word] });
  }

  /** It is a guess, and so not worth evicting an owned block. Says whether the block is coming. */
  private fetchAhead(block: number, need: Need): boolean {
    if (this.allows(block, need) || !this.findFrame(block, false)) return false;
    if (!this.allows(block, need) && !this.isArriving(block)) this.fire(MISS[need], { block });
    return true;
  }

  /** Says whether the block now has a frame. If not, some message on its way will change that. */
  private findFrame(block: number, mayEvictOwned: boolean): boolean {
    const { host, store } = this;
    if (store.hasFrame(block)) return true;
    if (store.stateOf(block) === 'Leaving') return false;
    if (!store.hasRoomFor(block)) {
      let victims = store.victims(block, COPIES);
      if (victims.length === 0 && mayEvictOwned && store.pinned < PINNED_BUFFER_BLOCKS)
        victims = store.victims(block, OWNED);
      if (victims.length === 0) return false;
      this.evict(host.choose(victims));
    }
    store.giveFrame(block);
    return true;
  }

  private evict(block: number): void {
    const isRoot = this.tree.rootOf(block) === this.host.node;
    const spills = isRoot && OWNED.includes(this.store.stateOf(block));
    this.fire(spills ? 'Spill' : 'Replace', { block });
  }

  private handle(message: LeafMessage): boolean {
    const { kind, requester } = message;
    return this.fire(kind === 'Lock' && requester === this.host.node ? 'OwnLock' : kind, message);
  }

  private park(message: LeafMessage): void {
    const parked = this.parked.get(message.block) ?? [];
    // One null write relieves every evictor so far.
    if (message.kind === 'TakeOver' && parked.some(({ kind }) => kind === 'TakeOver')) return;
    this.parked.set(message.block, [...parked, message]);
  }

  private replayParked(block: number): void {
    const parked = this.parked.get(block);
    if (!parked) return;
    replay(parked, (message) => this.handle(message));
    if (parked.length === 0) this.parked.delete(block);
  }

  /** Says whether the event was taken, as opposed to parked. */
  private fire(event: LeafEvent, cause: Cause): boolean {
    const { host, tree, store, fail } = this;
    const { block, requester = host.node, data, fields = [] } = cause;
    const context = { host, tree, block, level: 0, requester, store, data, fields, fail };
    const line = { block, state: store.stateOf(block) };
    const next = runCell(this.table, line, event, context, host.observe);
    if (next) store.enter(block, next);
    return next !== undefined;
  }

  private readonly fail = (word: number): void => void (this.failedOn = word);
}

export const blocksOf = (demand: Demand): number[] =>
  Array.from({ length: demand.kind === 'access' ? 1 : demand.count }, (_, at) => demand.block + at);
