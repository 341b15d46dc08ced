import type { Host } from '../protocol.ts';
import { replay, runCell } from '../table.ts';
import { NOBODY, type Entry } from './home-actions.ts';
import { homeTable, type HomeEvent, type HomeState } from './home-table.ts';
import { isMiss, type HomeMessage } from './messages.ts';

export type HomeEntry = Entry<HomeState>;

const ascending = (nodes: number[]) => nodes.toSorted((a, b) => a - b);
const isBusy = ({ requester }: HomeEntry) => requester !== NOBODY;
const requestsIn = (entry: HomeEntry) => Number(isBusy(entry)) + entry.parked.length;

/** Drives the home table, for the lines that have their home here. It keeps nothing for an untouched one. */
export class Home {
  /** The reads and writes that have come and have not been answered. */
  openRequests = 0;
  private readonly entries = new Map<number, HomeEntry>();

  constructor(
    private readonly host: Host,
    saved: HomeEntry[] = [],
  ) {
    for (const entry of saved) {
      this.entries.set(entry.block, structuredClone(entry));
      this.openRequests += requestsIn(entry);
    }
  }

  /** Whether this is a request from a node that has yet to acknowledge an invalidation of the line. */
  hasCrossed(message: HomeMessage): boolean {
    if (!isMiss(message)) return false;
    return this.entries.get(message.block)?.acksDue.includes(message.source) ?? false;
  }

  receive(message: HomeMessage): void {
    const entry = this.entries.get(message.block) ?? this.touch(message.block);
    this.openRequests -= requestsIn(entry);
    if (!this.handle(entry, message)) entry.parked.push(message);
    while (isBusy(entry) && entry.acksDue.length === 0) {
      this.fire(entry, 'AllAcked', NOBODY);
      replay(entry.parked, (parked) => this.handle(entry, parked));
    }
    this.openRequests += requestsIn(entry);
  }

  unfinished(): string[] {
    return [...this.entries.values()].filter(isBusy).map(({ block, state, acksDue, parked }) => {
      const awaited = acksDue.map((node) => `n${node}`).join(', ');
      const queue = parked.map(({ kind, source }) => `${kind} from n${source}`).join(', ');
      return `the home of block ${block} is in state ${state}, awaits ${awaited}${queue && `, and has parked ${queue}`}`;
    });
  }

  copies(): number[] {
    return [...this.entries.values()].flatMap(({ block, state }) =>
      state === 'Modified' ? [] : block,
    );
  }

  save(): HomeEntry[] {
    return [...this.entries.values()]
      .map((entry) => ({
        ...entry,
        holders: ascending(entry.holders),
        acksDue: ascending(entry.acksDue),
        retried: ascending(entry.retried),
        parked: [...entry.parked],
      }))
      .sort((a, b) => a.block - b.block);
  }

  private touch(block: number): HomeEntry {
    const entry: HomeEntry = {
      block,
      state: 'Uncached',
      data: undefined,
      holders: [],
      requester: NOBODY,
      acksDue: [],
      retried: [],
      parked: [],
    };
    this.host.counters.firstTouches++;
    this.entries.set(block, entry);
    return entry;
  }

  private handle(entry: HomeEntry, message: HomeMessage): boolean {
    const event = this.hasCrossed(message) ? 'CrossedRequest' : message.kind;
    return this.fire(entry, event, message.source, message.data);
  }

  /** Says whether the event was taken, as opposed to parked. */
  private fire(entry: HomeEntry, event: HomeEvent, node: number, data?: Uint8Array): boolean {
    const { host } = this;
    const next = runCell(homeTable, entry, event, { host, entry, node, data }, host.observe);
    if (next) entry.state = next;
    return next !== undefined;
  }
}
