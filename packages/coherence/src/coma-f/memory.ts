import { AttractionMemory, permits, type Line, type Need } from '../attraction-memory.ts';
import type { Demand, Host } from '../protocol.ts';
import { replay, runCell } from '../table.ts';
import {
  permissionIn,
  type MemoryEvent,
  type MemoryState,
  type MemoryTable,
} from './memory-table.ts';
import type { MemoryMessage } from './messages.ts';

const COPIES: readonly MemoryState[] = ['Shared'];
const MASTERS: readonly MemoryState[] = ['MasterShared', 'Exclusive'];
const MISS: Readonly<Record<Need, MemoryEvent>> = { read: 'Read', write: 'Write' };

const isTransient = (state: MemoryState) => state !== 'Invalid' && permissionIn[state] === 'none';
const holdsData = (state: MemoryState) =>
  state === 'AwaitingGrant' || permissionIn[state] !== 'none';

export interface SavedMemory {
  demand: Demand | undefined;
  lines: {
    block: number;
    state: MemoryState;
    data: Uint8Array | undefined;
    parked: MemoryMessage[];
  }[];
}

/** Drives the memory table: turns demands and messages into events, and picks the victims. */
export class Memory {
  private readonly tags: AttractionMemory<MemoryState>;
  private readonly parked = new Map<number, MemoryMessage[]>();
  private demand: Demand | undefined;
  private transientLines = 0;

  constructor(
    private readonly host: Host,
    private readonly table: MemoryTable,
    saved?: SavedMemory,
  ) {
    this.tags = new AttractionMemory(host.geometry, host.frames);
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
    if (demand.kind === 'access') {
      this.pursueAccess();
      return 0;
    }
    // Fetching ahead is a guess, and so not worth a relocation.
    for (let block = demand.block; block < demand.block + demand.count; block++) {
      if (!this.allows(block, demand.need) && this.findRoom(block, this.host.node)) {
        this.fire(block, MISS[demand.need], this.host.node);
      }
    }
    return this.transientLines;
  }

  release(): void {
    const { block } = this.demand!;
    this.demand = undefined;
    this.replayParked(block);
  }

  receive(message: MemoryMessage): void {
    const { block } = message;
    if (!this.handle(message)) {
      this.parked.set(block, [...(this.parked.get(block) ?? []), message]);
      return;
    }
    // The access that brought a block uses it before anyone takes it away, or writers livelock.
    if (this.demand?.kind !== 'access') this.replayParked(block);
    this.pursueAccess();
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
    if (this.findRoom(demand.block, host.node))
      this.fire(demand.block, MISS[demand.need], host.node);
    else
      this.fire(host.choose(this.tags.victims(demand.block, MASTERS)).block, 'Replace', host.node);
  }

  /** Drops a copy if need be. It never evicts a master, so relocations cannot form a chain. */
  private findRoom(block: number, requester: number): boolean {
    if (this.tags.hasRoomFor(block)) return true;
    const copies = this.tags.victims(block, COPIES);
    if (copies.length > 0) this.fire(this.host.choose(copies).block, 'Replace', requester);
    return this.tags.hasRoomFor(block);
  }

  private handle({ kind, block, requester, data }: MemoryMessage): boolean {
    const event = kind === 'Inject' && !this.findRoom(block, requester) ? 'InjectWhenFull' : kind;
    return this.fire(block, event, requester, data);
  }

  private replayParked(block: number): void {
    const parked = this.parked.get(block);
    if (!parked) return;
    replay(parked, (message) => this.handle(message));
    if (parked.length === 0) this.parked.delete(block);
  }

  /** Says whether the event was taken, as opposed to parked. */
  private fire(block: number, event: MemoryEvent, requester: number, data?: Uint8Array): boolean {
    const { host } = this;
    let line = this.tags.find(block);
    const frame = () => host.frames.bytes((line ??= this.tags.insert(block, 'Invalid')).frame);
    const context = { host, block, requester, data, frame };
    const next = runCell(
      this.table,
      line ?? { block, state: 'Invalid' },
      event,
      context,
      host.observe,
    );
    if (next && line) this.enter(line, next);
    return next !== undefined;
  }

  private enter(line: Line<MemoryState>, state: MemoryState): void {
    this.transientLines += Number(isTransient(state)) - Number(isTransient(line.state));
    line.state = state;
    this.host.frames.protect(line.block, line.frame, permissionIn[state]);
    if (state === 'Invalid') this.tags.remove(line);
  }
}
