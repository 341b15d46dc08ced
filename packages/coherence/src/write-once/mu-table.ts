/** The memo's Figures 9 and 10. */
import type { Host } from '../protocol.ts';
import { stay, to, type Table } from '../table.ts';
import { decode, encode, MOST_CELLS, type Contents } from './cells.ts';
import type { CellMessage } from './messages.ts';
import { SecondWrite } from './second-write.ts';

export interface MuStep {
  host: Host;
  message: CellMessage;
  values: Map<number, Contents>;
  /** The nodes that wait for each cell. Each knows for itself which of its reads do. */
  readers: Map<number, number[]>;
}

const states = {
  Undefined: 'Nobody has written the cell or asked for it',
  Queue: 'Some nodes wait for the write',
  Defined: 'The cell has its value, for good',
};

const events = {
  Read: 'A node asks for the cell',
  Write: 'A node has written the cell',
};

export type MuState = keyof typeof states;
export type MuTable = Table<MuState, keyof typeof events, MuStep>;

function replyTo(reader: number, { host, message: { block }, values }: MuStep): void {
  const contents = values.get(block)!;
  host.send({
    kind: 'Reply',
    source: host.node,
    destination: reader,
    block,
    requester: reader,
    fields: [contents.writer],
    data: encode(contents),
  });
}

function reply(step: MuStep): void {
  replyTo(step.message.source, step);
}

function replyToAll(step: MuStep): void {
  for (const reader of step.readers.get(step.message.block)!) replyTo(reader, step);
}

function addReader({ host, message: { block, source }, readers }: MuStep): void {
  const waiting = readers.get(block) ?? [];
  if (!waiting.includes(source)) readers.set(block, [...waiting, source]);
  host.counters.deferredReads!++;
}

function store({ host, message: { block, source, data }, values }: MuStep): void {
  values.set(block, decode(data!, source));
  if (block < MOST_CELLS) host.counters.firstTouches++;
}

function reportSecondWrite({ message: { block, source }, values }: MuStep): void {
  throw new SecondWrite(block, [values.get(block)!.writer, source]);
}

export const muTable: MuTable = {
  name: 'MU',
  states,
  events,
  rows: {
    Undefined: { Read: to('Queue', addReader), Write: to('Defined', store) },
    Queue: { Read: stay(addReader), Write: to('Defined', store, replyToAll) },
    Defined: { Read: stay(reply), Write: stay(reportSecondWrite) },
  },
};
