/** The memo's Figures 6 to 8, with the repairs that the `as-printed` mutant takes out again. */
import type { Host } from '../protocol.ts';
import { impossible, never, stay, to, type Table } from '../table.ts';
import type { Cache } from './cache.ts';
import { encode, homeOfCell, MOST_CELLS, type Contents } from './cells.ts';
import type { CellMessage } from './messages.ts';
import { SecondWrite } from './second-write.ts';

export interface MmuStep {
  host: Host;
  cache: Cache;
  cell: number;
  /** What a write or a reply brings. */
  contents: Contents | undefined;
  /** Completes one read. */
  complete: (cell: number, contents: Contents) => void;
}

const states = {
  Absent: 'No line',
  Queue: 'The home has been asked, and reads wait here for the value',
  Defined: 'The line has the value, which can never go stale',
};

const events = {
  Read: 'The processor reads the cell',
  Write: 'The processor writes the cell',
  WriteAround: "The same, but every slot waits, or the cell is a lock's or a barrier's",
  Reply: 'The value comes from the home',
  ReplyAround: "The same, for a lock's or a barrier's cell, which is not kept",
};

export type MmuState = keyof typeof states;
export type MmuEvent = keyof typeof events;
export type MmuTable = Table<MmuState, MmuEvent, MmuStep>;

function sendHome({ host, cell }: MmuStep, kind: CellMessage['kind'], data?: Uint8Array): void {
  const destination = homeOfCell(cell, host.geometry.nodes);
  host.send({ kind, source: host.node, destination, block: cell, requester: host.node, data });
}

function sendRead(step: MmuStep): void {
  step.host.counters.cellReads!++;
  sendHome(step, 'Read');
}

function sendWrite(step: MmuStep): void {
  step.host.counters.cellWrites!++;
  sendHome(step, 'Write', encode(step.contents!));
}

/** To postpone the read would deadlock a program in which it is the one that unblocks the others. */
function takeSlotOrSpill({ host, cache, cell }: MmuStep): void {
  if (cell >= MOST_CELLS) return;
  cache.makeRoomFor(cell);
  if (cache.isClogged) host.counters.spills!++;
}

function enqueue({ cache: { queued }, cell }: MmuStep): void {
  queued.set(cell, (queued.get(cell) ?? 0) + 1);
}

export function fill({ cache, cell, contents }: MmuStep): void {
  cache.makeRoomFor(cell);
  cache.define(cell, contents!);
}

export function resumeAll({ host, cache, cell, contents, complete }: MmuStep): void {
  for (let reads = cache.queued.get(cell)!; reads > 0; reads--) {
    host.counters.resumedReads!++;
    complete(cell, contents!);
  }
}

function respond({ cache, cell, complete }: MmuStep): void {
  complete(cell, cache.contentsOf(cell));
}

function reportSecondWrite({ cache, cell, contents }: MmuStep): void {
  throw new SecondWrite(cell, [cache.contentsOf(cell).writer, contents!.writer]);
}

/** The home's value came first. */
function compareWriters({ cache, cell, contents }: MmuStep): void {
  const { writer } = cache.contentsOf(cell);
  if (writer !== contents!.writer) throw new SecondWrite(cell, [contents!.writer, writer]);
}

function dropReply({ host }: MmuStep): void {
  host.counters.droppedReplies!++;
}

export const mmuTable: MmuTable = {
  name: 'MMU',
  states,
  events,
  rows: {
    Absent: {
      Read: to('Queue', takeSlotOrSpill, enqueue, sendRead),
      Write: to('Defined', fill, sendWrite),
      WriteAround: stay(sendWrite),
      // We wrote the cell while our read was on its way, and have dropped the line since.
      Reply: stay(dropReply),
      ReplyAround: impossible,
    },
    Queue: {
      Read: stay(enqueue),
      // Other nodes may be waiting too, and the line may be dropped, so the home must hear.
      Write: to('Defined', fill, resumeAll, sendWrite),
      WriteAround: impossible,
      Reply: to('Defined', fill, resumeAll),
      ReplyAround: to('Absent', resumeAll),
    },
    Defined: {
      Read: stay(respond),
      Write: stay(reportSecondWrite),
      // We wrote the cell while our read was on its way.
      Reply: stay(compareWriters, dropReply),
      ...never('WriteAround', 'ReplyAround'),
    },
  },
};
