/** The two kinds of subsystem on a bus. Each has a tag store, and tables that run on it. */
import { setOf } from '../geometry.ts';
import type { Host } from '../protocol.ts';
import { runCell } from '../table.ts';
import type { Context, Notes, Snooped } from './actions.ts';
import type { Design } from './design.ts';
import type { DirectoryState } from './directory-states.ts';
import type { Links } from './links.ts';
import type { MemoryState } from './memory-table.ts';
import type { Arrival, Cargo, Command, Transaction } from './messages.ts';

export type State = MemoryState | DirectoryState;
type Event = Snooped | Arrival['kind'] | 'Replace';

export interface Entry extends Notes {
  block: number;
  state: State;
  /** Whom to charge for a read or an erase that has to be sent again. */
  requester: number;
}

export const isStable = ({ state }: Entry): boolean => state === 'Shared' || state === 'Exclusive';

/** What a subsystem needs of the bus that it is on. */
export interface Port {
  host: Host;
  design: Design;
  links: Links;
  level: number;
  queue(transaction: Transaction): void;
  /** Withdraws a subsystem's read or erase, if that is still waiting for the bus. */
  kill(from: number, block: number): void;
  /** An erase has gone down, or an invalidation to a leaf. */
  erasing(block: number): void;
}

/** A claim ends when its erase comes, or when the copy that was to be written goes. */
const KEEPS_CLAIM: readonly State[] = ['Reading', 'Shared', 'Answering', 'ReplacingShared'];

export abstract class Subsystem {
  private readonly byBlock = new Map<number, Entry>();
  /** Each set is in the order of its entries' last change of state. */
  private readonly bySet = new Map<number, Set<Entry>>();

  constructor(
    protected readonly port: Port,
    readonly index: number,
    /** The nodes beneath it. */
    readonly span: { first: number; nodes: number },
    saved: readonly Entry[] = [],
  ) {
    for (const entry of saved) this.add({ ...entry });
  }

  /** How many entries a set may have. */
  abstract readonly ways: number;
  /** Whether it would take an inject of an item that it has not got. */
  abstract bidsFor(inject: Transaction): boolean;
  /** The entries that could be replaced now to make room for a miss, best first. */
  abstract victimsFor(miss: Arrival): Entry[];
  protected abstract run(entry: Entry, event: Event, context: Context): State;
  protected abstract sendBelow(kind: Parameters<Context['below']>[0], cargo: Cargo): void;

  find(block: number): Entry | undefined {
    return this.byBlock.get(block);
  }

  stateOf(block: number): State {
    return this.byBlock.get(block)?.state ?? 'Invalid';
  }

  entries(): Entry[] {
    return [...this.byBlock.values()].sort((a, b) => a.block - b.block);
  }

  hasRoomFor(block: number): boolean {
    return this.byBlock.has(block) || this.setFor(block).size < this.ways;
  }

  fire(event: Event, cargo: Cargo, isOwn = false): void {
    const { port, index: from } = this;
    const { block, requester } = cargo;
    const entry = this.byBlock.get(block) ?? { block, state: 'Invalid', requester, toWrite: false };
    if (isOwn) entry.requester = requester;
    const queued: Transaction[] = [];
    const next = this.run(entry, event, {
      counters: port.host.counters,
      cargo,
      line: entry,
      above(kind, extras) {
        const payer = kind === 'Read' || kind === 'Erase' ? entry.requester : requester;
        queued.push({ kind, from, block, requester: payer, ...extras });
      },
      below: (kind, extras) => {
        if (kind === 'Erase' || kind === 'Invalidate') port.erasing(block);
        this.sendBelow(kind, { block, requester, ...extras });
      },
    });
    if (queued.length > 0 || next !== entry.state) port.kill(from, block);
    for (const transaction of queued) port.queue(transaction);
    if (next !== entry.state) this.enter(entry, next);
  }

  protected setFor(block: number): Set<Entry> {
    const number = setOf(block, this.port.host.geometry);
    let set = this.bySet.get(number);
    if (!set) this.bySet.set(number, (set = new Set()));
    return set;
  }

  private enter(entry: Entry, state: State): void {
    entry.state = state;
    entry.toWrite &&= KEEPS_CLAIM.includes(state);
    this.setFor(entry.block).delete(entry);
    if (state === 'Invalid') this.byBlock.delete(entry.block);
    else this.add(entry);
  }

  private add(entry: Entry): void {
    this.byBlock.set(entry.block, entry);
    this.setFor(entry.block).add(entry);
  }
}

const ENDS_MISS: readonly string[] = ['Copy', 'OnlyCopy', 'Grant', 'Go'];

export class Memory extends Subsystem {
  readonly ways = this.port.host.geometry.ways;

  bidsFor({ block }: Transaction): boolean {
    return this.hasRoomFor(block);
  }

  /** A shared item goes before an exclusive one. */
  victimsFor({ block, leastUsed = [] }: Arrival): Entry[] {
    const set = [...this.setFor(block)];
    const shared = set.filter(({ state }) => state === 'Shared');
    const victims = shared.length > 0 ? shared : set.filter(({ state }) => state === 'Exclusive');
    const isHinted = (entry: Entry) => Number(leastUsed.includes(entry.block));
    return victims.sort((a, b) => isHinted(b) - isHinted(a));
  }

  protected run(entry: Entry, event: Event, context: Context): State {
    const { host, design } = this.port;
    return runCell<string, string, Context>(
      design.tables.memory,
      entry,
      event,
      context,
      host.observe,
    ) as State;
  }

  protected sendBelow(kind: Command, cargo: Cargo): void {
    const node = this.span.first;
    const requester = ENDS_MISS.includes(kind) ? node : cargo.requester;
    this.port.links.toLeaf(kind, node, { ...cargo, requester });
  }
}

const FREEING: readonly State[] = ['ReplacingExclusive', 'ReplacingShared', 'Leaving', 'Erasing'];

export class Directory extends Subsystem {
  readonly ways = this.port.design.directoryWays;

  /** It cannot promise a frame, since it does not know how many copies its items have. */
  bidsFor({ block, refusals }: Transaction): boolean {
    const { host, design } = this.port;
    const room = Math.min(this.ways, this.span.nodes * host.geometry.ways);
    return refusals! <= design.injectLimit && this.setFor(block).size < room;
  }

  victimsFor({ block }: Arrival): Entry[] {
    const set = [...this.setFor(block)];
    if (set.some(({ state }) => FREEING.includes(state))) return [];
    return set.filter(isStable);
  }

  protected run(entry: Entry, event: Event, context: Context): State {
    const { host, design } = this.port;
    const { above, below } = design.tables;
    const table = event in above.events ? above : below;
    return runCell<string, string, Context>(table, entry, event, context, host.observe) as State;
  }

  protected sendBelow(kind: string, cargo: Cargo): void {
    this.port.links.toBus(kind, this.span.first, this.port.level - 1, cargo);
  }
}
