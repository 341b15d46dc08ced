/** What stands above the top bus in place of a directory, with the backing store. */
import type { Host } from '../protocol.ts';
import { never, runCell, stay, to, type Table } from '../table.ts';
import { PARENT, type Cargo, type Downward, type Report, type Transaction } from './messages.ts';

const states = {
  Untouched: 'Nobody has asked for the item, which reads as zeros',
  Resident: 'The item is in the memories',
  Stored: 'The item is in the backing store alone',
};

const events = {
  Read: 'A read that nobody answered',
  Erase: 'An erase',
  Out: 'An out that met no other copy',
  Inject: 'An inject that nobody took',
};

const EVENT_OF: Partial<Record<Report, keyof typeof events>> = {
  ReadBelow: 'Read',
  ReadToWriteBelow: 'Read',
  EraseBelow: 'Erase',
  OutBelow: 'Out',
  InjectBelow: 'Inject',
};

export interface TopEntry {
  block: number;
  state: keyof typeof states;
  data: Uint8Array | undefined;
}

interface TopContext {
  host: Host;
  entry: TopEntry;
  data: Uint8Array | undefined;
  below: (kind: Downward, extras?: Pick<Cargo, 'data' | 'refusals'>) => void;
}

export type TopTable = Table<TopEntry['state'], keyof typeof events, TopContext>;

function zerosBelow({ host, below }: TopContext): void {
  host.counters.firstTouches++;
  below('Data', { data: new Uint8Array(host.blockBytes) });
}

function physicalRead({ host, entry, below }: TopContext): void {
  host.counters.storeReads!++;
  below('Data', { data: entry.data });
  entry.data = undefined;
}

function physicalWrite({ host, entry, data }: TopContext): void {
  host.counters.storeWrites!++;
  // A copy, so that the store does not keep alive whatever buffer the message lay in.
  entry.data = new Uint8Array(data!);
}

function exclusiveBelow({ below }: TopContext): void {
  below('Exclusive');
}

function injectBelow({ data, below }: TopContext): void {
  below('Inject', { data, refusals: 0 });
}

export const topTable: TopTable = {
  name: 'top',
  states,
  events,
  rows: {
    Untouched: { Read: to('Resident', zerosBelow), ...never('Erase', 'Out', 'Inject') },
    Resident: {
      Erase: stay(exclusiveBelow),
      Out: stay(injectBelow),
      Inject: to('Stored', physicalWrite),
      // A subsystem that gives up an item has the bus next, so no read can miss the last copy.
      ...never('Read'),
    },
    Stored: { Read: to('Resident', physicalRead), ...never('Erase', 'Out', 'Inject') },
  },
};

export class Top {
  private readonly entries: Map<number, TopEntry>;

  constructor(
    private readonly host: Host,
    private readonly table: TopTable,
    saved: readonly TopEntry[] = [],
  ) {
    this.entries = new Map(saved.map((entry) => [entry.block, { ...entry }]));
  }

  /** Returns the transaction with which it answers, if it does. */
  hear(report: Report, { block, requester, data }: Cargo): Transaction | undefined {
    const { host } = this;
    const entry = this.entries.get(block) ?? { block, state: 'Untouched', data: undefined };
    let answer: Transaction | undefined;
    const below: TopContext['below'] = (kind, extras) => {
      answer = { kind, from: PARENT, block, requester, ...extras };
    };
    const context = { host, entry, data, below };
    entry.state = runCell(this.table, entry, EVENT_OF[report]!, context, host.observe)!;
    this.entries.set(block, entry);
    return answer;
  }

  copies(): number[] {
    return [...this.entries.values()].flatMap(({ block, data }) => (data ? block : []));
  }

  save(): TopEntry[] {
    return [...this.entries.values()].sort((a, b) => a.block - b.block);
  }
}
