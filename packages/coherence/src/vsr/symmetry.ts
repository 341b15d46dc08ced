import { renameMessage, type Renaming } from '../message.ts';
import type { Saved } from './controller.ts';
import type { BusEvent } from './events.ts';
import { byFrame } from './mirror.ts';

export function renameNodes(saved: Saved, renaming: Renaming): Saved {
  const { parked, mirror, search } = saved;
  const rename = (node: number) => renaming[node]!;
  const renamed = <Item extends { node: number }>(items: readonly Item[]) =>
    items.map((item) => ({ ...item, node: rename(item.node) }));
  return {
    ...saved,
    parked: parked.map((event) => renameMessage(event, renaming) as BusEvent),
    mirror: {
      owners: mirror.owners.map(([block, owner]) => [block, rename(owner)]),
      view: renamed(mirror.view).sort(byFrame),
    },
    search: {
      tried: search.tried.map(rename).sort((a, b) => a - b),
      answers: renamed(search.answers).sort((a, b) => a.node - b.node),
    },
  };
}
