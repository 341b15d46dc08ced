import { setOf } from '../geometry.ts';
import type { Host } from '../protocol.ts';
import { Bus } from './bus.ts';
import type { Design } from './design.ts';
import type { Links } from './links.ts';
import {
  MUST_GO,
  downward,
  PARENT,
  type Arrival,
  type Cargo,
  type Downward,
  type Report,
  type Transaction,
} from './messages.ts';
import { Directory, isStable, Memory, type Entry, type Port, type Subsystem } from './subsystem.ts';
import { Top, type TopEntry } from './top.ts';
import type { Place, Tree } from './tree.ts';

/** Under `strict`, an erase or a leave lasts until all that it hit have acknowledged. */
interface Erasure {
  block: number;
  acksDue: number;
  /** What the directory above is told then. */
  report?: { kind: Report; requester: number } | undefined;
}

export interface SavedSequencer {
  subsystems: Entry[][];
  asked: number[];
  top: TopEntry[] | undefined;
  queued: Transaction[];
  fromAbove: Transaction[];
  fromBelow: Arrival[];
  erasures: Erasure[];
}

const carriesData = ({ kind }: Transaction) =>
  kind === 'Data' || kind === 'Out' || kind === 'Inject' || kind === 'Up';
/** Who is charged makes no difference to what happens next. */
const unpaid = <Item extends { requester: number }>(item: Item): Item => ({
  ...item,
  requester: 0,
});
const lacksValue = (transaction: Transaction) => carriesData(transaction) && !transaction.data;

/**
 * Decides what goes on one bus next. It holds the controllers of the bus's subsystems, and all that
 * waits for them.
 *
 * An item is _held_ while a leaf fetches its value, or while an erasure lasts. The bus then carries
 * other items. A hold waits only for what is further down, which always answers, so none deadlocks.
 */
export class Sequencer {
  private readonly bus: Bus;
  private readonly top: Top | undefined;
  /** The subsystems' output buffers above. */
  private queued: Transaction[];
  private readonly fromAbove: Transaction[];
  private readonly fromBelow: Arrival[];
  private readonly erasures: Map<number, Erasure>;

  constructor(
    private readonly host: Host,
    private readonly design: Design,
    tree: Tree,
    private readonly links: Links,
    private readonly place: Place,
    saved?: SavedSequencer,
  ) {
    const port = this.port();
    const Kind = place.level === 1 ? Memory : Directory;
    const subsystems = tree
      .subsystemsOn(place)
      .map((span, index) => new Kind(port, index, span, saved?.subsystems[index]));
    this.bus = new Bus(host, subsystems, this.isReserved, saved?.asked);
    if (place.level === tree.levels) this.top = new Top(host, design.tables.top, saved?.top);
    this.queued = [...(saved?.queued ?? [])];
    this.fromAbove = [...(saved?.fromAbove ?? [])];
    this.fromBelow = [...(saved?.fromBelow ?? [])];
    this.erasures = new Map(saved?.erasures.map((erasure) => [erasure.block, { ...erasure }]));
  }

  receive(kind: string, contents: Omit<Arrival, 'kind'>): void {
    const { from, block, data } = contents;
    if (kind in downward) {
      this.fromAbove.push({ ...contents, kind: kind as Downward, from: PARENT });
    } else if (kind === 'Value') {
      const at = this.queued.findIndex((queued) => queued.block === block && lacksValue(queued));
      this.queued[at] = { ...this.queued[at]!, data };
    } else if (kind === 'Invalidated' || kind === 'Echo') {
      if (kind === 'Echo') this.bus.subsystems[from]!.fire(kind, contents);
      if (this.design.strict) this.acknowledge(block);
    } else {
      this.fromBelow.push({ ...contents, kind: kind as Arrival['kind'] });
    }
    while (this.takeQueued() || this.takeFromAbove() || this.takeFromBelow());
  }

  /** Each replacement that some miss could start now. */
  evictions(): (() => void)[] {
    return this.bus.subsystems
      .filter(({ ways }) => ways < Infinity)
      .flatMap((subsystem) =>
        subsystem
          .entries()
          .filter((entry) => isStable(entry) && !this.isHeld(entry.block))
          .map((entry) => () => subsystem.fire('Replace', entry)),
      );
  }

  unfinished(): string[] {
    const { level, first } = this.place;
    const role = level === 1 ? 'memory of' : `level ${level - 1} directory over`;
    const transient = this.bus.subsystems.flatMap((subsystem) =>
      subsystem
        .entries()
        .filter((entry) => !isStable(entry))
        .map(
          ({ block, state }) =>
            `block ${block} is in state ${state} in the ${role} n${subsystem.span.first}`,
        ),
    );
    const waiting = [...this.queued, ...this.fromAbove, ...this.fromBelow].map(
      ({ kind, block }) => `${kind} ${block} waits at the level ${level} bus over n${first}`,
    );
    const erasures = [...this.erasures.keys()].map(
      (block) => `an erase of block ${block} is not yet acknowledged`,
    );
    return [...transient, ...waiting, ...erasures];
  }

  copies(): number[] {
    return this.top?.copies() ?? [];
  }

  save(): SavedSequencer {
    return {
      subsystems: this.bus.subsystems.map((subsystem) => subsystem.entries().map(unpaid)),
      asked: this.bus.save(),
      top: this.top?.save(),
      queued: this.queued.toSorted((a, b) => a.block - b.block || a.from - b.from).map(unpaid),
      fromAbove: this.fromAbove,
      fromBelow: this.fromBelow.map(unpaid),
      erasures: [...this.erasures.values()]
        .map((erasure) => ({ ...erasure, report: erasure.report && unpaid(erasure.report) }))
        .sort((a, b) => a.block - b.block),
    };
  }

  private port(): Port {
    const { host, design, links, place } = this;
    return {
      host,
      design,
      links,
      level: place.level,
      queue: (transaction) => this.queued.push(transaction),
      kill: (from, block) => {
        this.queued = this.queued.filter(
          (queued) => queued.from !== from || queued.block !== block || carriesData(queued),
        );
      },
      erasing: (block) => {
        if (!design.strict) return;
        const erasure = this.erasures.get(block) ?? { block, acksDue: 0 };
        erasure.acksDue++;
        this.erasures.set(block, erasure);
      },
    };
  }

  private isHeld(block: number): boolean {
    return (
      this.erasures.has(block) ||
      this.queued.some((queued) => queued.block === block && lacksValue(queued))
    );
  }

  private readonly isReserved = ({ index }: Subsystem, block: number): boolean => {
    const { geometry } = this.host;
    return this.fromBelow.some(
      (arrival) =>
        arrival.from === index && setOf(arrival.block, geometry) === setOf(block, geometry),
    );
  };

  /** The top's answer goes first, and then an item's data. Among reads and erases, luck decides. */
  private takeQueued(): boolean {
    const ready = this.queued.find(({ block }) => !this.isHeld(block));
    if (!ready) return false;
    const rivals = this.queued.filter(({ block }) => block === ready.block);
    const next =
      rivals.find(({ from }) => from === PARENT) ??
      rivals.find(carriesData) ??
      (rivals.length > 1 ? this.host.draw(rivals) : ready);
    this.queued.splice(this.queued.indexOf(next), 1);
    this.carry(next);
    return true;
  }

  /** Nothing from above overtakes, even for another item: `early` is consistent only because of that. */
  private takeFromAbove(): boolean {
    const [head] = this.fromAbove;
    if (!head || this.isHeld(head.block)) return false;
    this.carry(this.fromAbove.shift()!);
    return true;
  }

  private takeFromBelow(): boolean {
    for (const [at, arrival] of this.fromBelow.entries()) {
      const subsystem = this.bus.subsystems[arrival.from]!;
      if (this.mustWait(arrival, subsystem)) continue;
      if (isMiss(arrival) && !this.findRoom(arrival, subsystem)) continue;
      this.fromBelow.splice(at, 1);
      subsystem.fire(arrival.kind, arrival, true);
      return true;
    }
    return false;
  }

  private mustWait({ kind, block }: Arrival, subsystem: Subsystem): boolean {
    // A leaf's miss only queues a transaction, and an erasing directory only discards.
    if (subsystem instanceof Memory || subsystem.stateOf(block) === 'Erasing') return false;
    if (this.isHeld(block)) return true;
    return kind === 'EraseBelow' && (this.bus.claimantOf(block) ?? subsystem) !== subsystem;
  }

  /** Starts a replacement if need be. The miss waits until the victim has been on the bus. */
  private findRoom(miss: Arrival, subsystem: Subsystem): boolean {
    if (subsystem.stateOf(miss.block) !== 'Invalid') return true;
    const isEvicting = this.queued.some(
      ({ kind, from }) => from === subsystem.index && (kind === 'Out' || kind === 'Inject'),
    );
    if (isEvicting) return false;
    if (this.clearColumn(miss, subsystem)) return false;
    if (subsystem.hasRoomFor(miss.block)) return true;
    const victims = subsystem.victimsFor(miss).filter(({ block }) => !this.isHeld(block));
    if (victims.length > 0) {
      const { block } = this.host.choose(victims);
      subsystem.fire('Replace', { block, requester: miss.requester });
    }
    return false;
  }

  /** It is tried once, so the miss goes on whatever becomes of the item. Says whether it has begun. */
  private clearColumn(miss: Arrival, subsystem: Subsystem): boolean {
    if (miss.leastUsed?.[0] !== MUST_GO) return false;
    const victim = subsystem.find(miss.leastUsed[1]!);
    miss.leastUsed = undefined;
    if (!victim || !isStable(victim) || this.isHeld(victim.block)) return false;
    subsystem.fire('Replace', { block: victim.block, requester: miss.requester });
    return true;
  }

  private carry(transaction: Transaction): void {
    const kind = this.bus.carry(transaction);
    if (!kind) return;
    const erasure = this.erasures.get(transaction.block);
    if (erasure) erasure.report = { kind, requester: transaction.requester };
    else this.report(kind, transaction);
  }

  private acknowledge(block: number): void {
    const erasure = this.erasures.get(block)!;
    if (--erasure.acksDue > 0) return;
    this.erasures.delete(block);
    const { report } = erasure;
    if (report) this.report(report.kind, { block, requester: report.requester });
  }

  private report(kind: Report, cargo: Cargo): void {
    if (!this.top) return this.links.toBus(kind, this.place.first, this.place.level + 1, cargo);
    const answer = this.top.hear(kind, cargo);
    if (answer) this.queued.push(answer);
  }
}

const isMiss = ({ kind }: Arrival) =>
  kind === 'ReadMiss' ||
  kind === 'WriteMiss' ||
  kind === 'ReadBelow' ||
  kind === 'ReadToWriteBelow';
