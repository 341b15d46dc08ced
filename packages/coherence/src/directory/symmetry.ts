import { renameMessage, type Message, type Renaming } from '../message.ts';
import type { Saved } from './controller.ts';
import { NOBODY } from './home-actions.ts';

/** The explorer's few blocks are in the first stripe, so n0, which it never renames, is their home. */
export function renameNodes<Site>(saved: Saved<Site>, renaming: Renaming): Saved<Site> {
  const rename = (node: number) => (node === NOBODY ? NOBODY : renaming[node]!);
  const renameAll = <Kind extends string>(messages: Message<Kind>[]) =>
    messages.map((message) => renameMessage(message, renaming));
  return {
    ...saved,
    lines: saved.lines.map((line) => ({ ...line, parked: renameAll(line.parked) })),
    home: saved.home.map((entry) => ({
      ...entry,
      holders: entry.holders.map(rename),
      requester: rename(entry.requester),
      acksDue: entry.acksDue.map(rename),
      retried: entry.retried.map(rename),
      parked: renameAll(entry.parked),
    })),
    waiting: renameAll(saved.waiting),
  };
}
