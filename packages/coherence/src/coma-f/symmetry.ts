import { renameMessage, type Renaming } from '../message.ts';
import type { Saved } from './controller.ts';
import { NOBODY } from './directory.ts';

export function renameNodes({ memory, home }: Saved, renaming: Renaming): Saved {
  const rename = (node: number) => (node === NOBODY ? NOBODY : renaming[node]!);
  return {
    memory: {
      ...memory,
      lines: memory.lines.map((line) => ({
        ...line,
        parked: line.parked.map((message) => renameMessage(message, renaming)),
      })),
    },
    home: home.map((entry) => ({
      ...entry,
      master: rename(entry.master),
      requester: rename(entry.requester),
      sharers: entry.sharers.map(rename),
      offers: entry.offers.map((offer) => ({ ...offer, node: rename(offer.node) })),
      refusedBy: entry.refusedBy.map(rename),
      parked: entry.parked.map((message) => renameMessage(message, renaming)),
    })),
  };
}
