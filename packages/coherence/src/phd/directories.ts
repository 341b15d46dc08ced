import type { Host } from '../protocol.ts';
import { replay, runCell } from '../table.ts';
import type { DirectoryContext } from './directory-actions.ts';
import { eventOf, type DirectoryEvent } from './directory-events.ts';
import type { DirectoryTable } from './directory-table.ts';
import { hasCopy, isClear, isLocked, NOBODY, type Entry, type Mark } from './entry.ts';
import type { DirectoryMessage } from './messages.ts';
import type { Tree } from './tree.ts';

const AWAIT_CLEARING = ['Shared', 'OffPath', 'OnPathAcked', 'ApexAcked'];

/** A node's share of the directories at every level. It drives the directory table. */
export class Directories {
  private readonly entries = new Map<number, Entry>();

  constructor(
    private readonly host: Host,
    private readonly tree: Tree,
    private readonly table: DirectoryTable,
    saved: Entry[] = [],
  ) {
    for (const entry of saved) this.entries.set(this.keyOf(entry.block, entry.level), copy(entry));
  }

  hasRootOf(block: number): boolean {
    return this.entries.has(this.keyOf(block, this.tree.height));
  }

  /** Records this node's leaf as the only holder of a new block, whose root is here. */
  allocate(block: number): void {
    const { host, tree } = this;
    for (let level = 1; level <= tree.height; level++) {
      const entry: Entry = { ...this.absent(block, level), state: 'Exclusive' };
      entry.marks[tree.childTowards(host.node, level)] = 'confirmed';
      this.keep(entry);
    }
  }

  receive(message: DirectoryMessage): void {
    const { block } = message;
    const level = message.fields![0]!;
    const known = this.entries.get(this.keyOf(block, level));
    const entry = known ?? this.absent(block, level);
    if (this.handle(entry, message)) replay(entry.parked, (parked) => this.handle(entry, parked));
    else entry.parked.push(message);
    if (!known && entry.state !== 'Absent') this.keep(entry);
    if (known && entry.state === 'Absent') this.free(entry);
  }

  unfinished(): string[] {
    return [...this.entries.values()]
      .filter((entry) => isLocked(entry) || entry.marks.includes('valid'))
      .map(({ block, level, state, marks, parked }) => {
        const queue = parked.map(({ kind, requester }) => `${kind} for n${requester}`).join(', ');
        return `the level-${level} entry of block ${block} is in state ${state} (${marks.join(', ')})${queue && `, and has parked ${queue}`}`;
      });
  }

  save(): Entry[] {
    return [...this.entries].sort(([a], [b]) => a - b).map(([, entry]) => copy(entry));
  }

  private keyOf(block: number, level: number): number {
    return block * this.tree.height + level - 1;
  }

  private absent(block: number, level: number): Entry {
    const marks = Array<Mark>(this.tree.children(this.host.node, level)).fill('invalid');
    return { block, level, state: 'Absent', marks, readers: [], locker: NOBODY, parked: [] };
  }

  private keep(entry: Entry): void {
    this.host.counters.entriesMade!++;
    this.entries.set(this.keyOf(entry.block, entry.level), entry);
  }

  private free({ block, level }: Entry): void {
    this.host.counters.entriesFreed!++;
    this.entries.delete(this.keyOf(block, level));
  }

  /** Says whether the message was taken, as opposed to parked. */
  private handle(entry: Entry, message: DirectoryMessage): boolean {
    const { host, tree } = this;
    const { block, level } = entry;
    const context: DirectoryContext = {
      host,
      tree,
      block,
      level,
      requester: message.requester,
      entry,
      message,
      sender: tree.childTowards(message.source, level),
      hadCopy: hasCopy(entry),
    };
    if (!this.fire(eventOf(context), context)) return false;
    if (AWAIT_CLEARING.includes(entry.state) && isClear(entry)) this.fire('Cleared', context);
    return true;
  }

  private fire(event: DirectoryEvent, context: DirectoryContext): boolean {
    const next = runCell(this.table, context.entry, event, context, this.host.observe);
    if (next) context.entry.state = next;
    return next !== undefined;
  }
}

const copy = (entry: Entry): Entry => ({
  ...entry,
  marks: [...entry.marks],
  readers: entry.readers.toSorted((a, b) => a - b),
  parked: [...entry.parked],
});
