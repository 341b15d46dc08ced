import { setImmediate } from 'node:timers/promises';
import { InputError, listed, quoted } from '@floe/machine';
import { judge, type Conditions, type Group, type Row } from './figure.ts';
import { groups as allGroups } from './registry.ts';

export interface ValidationRequest extends Conditions {
  /** Rows whose ids begin with any of these are measured. None means all. */
  prefixes?: readonly string[];
  progress?: (done: number, total: number) => void;
}

export async function validate(
  { prefixes = [], progress, ...conditions }: ValidationRequest,
  groups: readonly Group[] = allGroups,
): Promise<Row[]> {
  const wanted = select(
    groups.flatMap(({ figures }) => Object.keys(figures)),
    prefixes,
  );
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

function select(ids: readonly string[], prefixes: readonly string[]): Set<string> {
  if (prefixes.length === 0) return new Set(ids);
  return new Set(
    prefixes.flatMap((prefix) => {
      const matches = ids.filter((id) => id.startsWith(prefix.toLowerCase()));
      if (matches.length > 0) return matches;
      const topics = new Set(ids.map((id) => id.split('.', 2).join('.')));
      throw new InputError(
        `no row's id begins with ${quoted(prefix)}; use the start of ${listed([...topics], 'or')}`,
      );
    }),
  );
}
