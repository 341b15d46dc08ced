import type { Host } from '../protocol.ts';
import type { Snooped } from './actions.ts';
import { PARENT, type Report, type Transaction } from './messages.ts';
import type { State, Subsystem } from './subsystem.ts';

const READING: readonly State[] = ['Reading', 'ReadingToWrite'];
const SUPPLIERS: readonly State[] = [
  'Exclusive',
  'Shared',
  'ReplacingExclusive',
  'ReplacingShared',
];
const HOLDERS: readonly State[] = [
  ...SUPPLIERS,
  'Waiting',
  'WaitingToFill',
  'Answering',
  'Leaving',
];

/** One bus. A transaction is a single step, in which all its subsystems answer and snoop. */
export class Bus {
  /** The items for which the directory above has sent a read, and has not been passed data since. */
  private readonly asked: Set<number>;

  constructor(
    private readonly host: Host,
    readonly subsystems: readonly Subsystem[],
    /** Whether a subsystem is keeping its free entries in a block's set for a miss of its own. */
    private readonly isReserved: (subsystem: Subsystem, block: number) => boolean,
    asked: readonly number[] = [],
  ) {
    this.asked = new Set(asked);
  }

  /** Returns what the directory above must hear of the transaction, if anything. */
  carry(transaction: Transaction): Report | undefined {
    const { kind, from, block } = transaction;
    const { counters } = this.host;
    counters.busTransactions!++;
    if (kind === 'Erase' && from === PARENT) counters.spreadErases!++;

    const listeners = this.subsystems.filter(({ index }) => index !== from);
    const claimant = this.claimantOf(block);
    const { answered, candidates } = this.poll(transaction, listeners);
    // A leave follows a claim down to its writer, which then defeats it.
    const selected = kind === 'Leave' && claimant ? claimant : this.draw(candidates);
    for (const listener of listeners)
      listener.fire(listener === selected ? (`${kind}Selected` as Snooped) : kind, transaction);
    if (transaction.data) this.settleClaims(block, claimant);
    return this.filter(transaction, answered);
  }

  /**
   * The directory that has been given an item for a write, whose erase must win on this bus.
   * Otherwise a processor that keeps writing would always beat one that is further away.
   */
  claimantOf(block: number): Subsystem | undefined {
    return this.subsystems.find((subsystem) => hasClaim(subsystem, block));
  }

  save(): number[] {
    return [...this.asked].sort((a, b) => a - b);
  }

  /** The answer line, and who may be selected. */
  private poll(transaction: Transaction, listeners: readonly Subsystem[]) {
    const { block } = transaction;
    const those = (states: readonly State[]) =>
      listeners.filter((listener) => states.includes(listener.stateOf(block)));
    const any = (states: readonly State[]) => those(states).length > 0;
    switch (transaction.kind) {
      case 'Read':
        return { answered: any(HOLDERS), candidates: any(['Answering']) ? [] : those(SUPPLIERS) };
      case 'Out':
        return { answered: any(HOLDERS) || any(READING), candidates: [] };
      case 'Inject': {
        // A reader takes it as a shared copy, so nobody else may take it as the only one.
        if (any(READING)) return { answered: true, candidates: [] };
        const candidates = those(['Invalid']).filter(
          (listener) => listener.bidsFor(transaction) && !this.isReserved(listener, block),
        );
        const { host } = this;
        const answered = candidates.length > 0 && (!host.crowded || host.choose([true, false]));
        return { answered, candidates: answered ? candidates : [] };
      }
      case 'Leave':
        return { answered: any(HOLDERS), candidates: those(HOLDERS) };
      default:
        return { answered: false, candidates: [] };
    }
  }

  /** Of the directories that have just got the data for a write, one keeps its claim. */
  private settleClaims(block: number, earlier: Subsystem | undefined): void {
    const claimants = this.subsystems.filter((subsystem) => hasClaim(subsystem, block));
    const winner = earlier ?? this.draw(claimants);
    for (const claimant of claimants) claimant.find(block)!.toWrite = claimant === winner;
  }

  /** The input filter. Data that the directory has not asked for need not cross the network. */
  private filter(transaction: Transaction, answered: boolean): Report | undefined {
    const { kind, from, block, toWrite } = transaction;
    const isOwn = from === PARENT;
    if (kind === 'Read') {
      if (isOwn && answered) this.asked.add(block);
      if (isOwn || answered) return undefined;
      return toWrite ? 'ReadToWriteBelow' : 'ReadBelow';
    }
    if (kind === 'Erase' && !isOwn) return 'EraseBelow';
    if (kind === 'Exclusive' || kind === 'Leave' || (kind === 'Inject' && answered))
      return undefined;

    const wasAsked = this.asked.delete(block);
    switch (kind) {
      case 'Erase':
        return 'Echo';
      case 'Data':
        return wasAsked ? 'DataBelow' : undefined;
      case 'Out':
        if (!answered) return 'OutBelow';
        return wasAsked ? 'AnsweredOutBelow' : undefined;
      case 'Inject':
        return 'InjectBelow';
      case 'Up':
        return 'UpBelow';
    }
  }

  private draw(options: readonly Subsystem[]): Subsystem | undefined {
    return options.length > 1 ? this.host.draw(options) : options[0];
  }
}

function hasClaim(subsystem: Subsystem, block: number): boolean {
  const entry = subsystem.find(block);
  return entry !== undefined && entry.toWrite && entry.state !== 'Reading';
}
