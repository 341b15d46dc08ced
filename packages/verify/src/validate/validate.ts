import { setImmediate } from 'node:timers/promises';
import { InputError, listed, quoted } from '@floe/machine';
import { judge, type Conditions, type Group, type Row } from './figure.ts';
import { groups as allGroups } from './registry.ts';

export interface ValidationRequest extends Conditions {
  /** Rows whose ids begin with any of these are measured. None means all. */
  prefixes?: readonly string[];
  /** Whether to include the groups that are marked `full`. */
  full?: boolean;
  progress?: (done: number, total: number) => void;
}

export async function validate(
  { prefixes = [], full = false, progress, ...conditions }: ValidationRequest,
  groups: readonly Group[] = allGroups,
): Promise<Row[]> {
  const offered = groups.filter((group) => full || !group.full);
  const wanted = select(idsIn(offered), idsIn(groups), prefixes);
  const rows: Row[] = [];
  for (const group of groups) {
    const figures = Object.entries(group.figures).filter(([id]) => wanted.has(id));
    if (figures.length === 0) continue;
    progress?.(rows.length, wanted.size);
    const measurements = await group.measure(conditions);
    await setImmediate();
    conditions.signal?.throwIfAborted();
    rows.push(...figures.map(([id, figure]) => judge(id, figure, measurements[id])));
  }
  return rows;
}

const idsIn = (groups: readonly Group[]) => groups.flatMap(({ figures }) => Object.keys(figures));

function select(
  ids: readonly string[],
  everyId: readonly string[],
  prefixes: readonly string[],
): Set<string> {
  if (prefixes.length === 0) return new Set(ids);
  return new Set(
    prefixes.flatMap((prefix) => {
      const matches = (id: string) => id.startsWith(prefix.toLowerCase());
      if (ids.some(matches)) return ids.filter(matches);
      if (everyId.some(matches))
        throw new InputError(`the rows that begin with ${quoted(prefix)} need --full`);
      const topics = new Set(ids.map((id) => id.split('.', 2).join('.')));
      throw new InputError(
        `no row's id begins with ${quoted(prefix)}; use the start of ${listed([...topics], 'or')}`,
      );
    }),
  );
}
