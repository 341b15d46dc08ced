/** Sets results side by side, for a sweep's report and for `floe report`. */
import { relative, sep } from 'node:path';
import { describeFault, type Result } from '@floe/machine';
import type { Entry } from '@floe/report';

export type Settings = Entry['settings'];

/** Whether any node reported. If none did, the result's zeros are not figures. */
export const wasMeasured = ({ nodes }: Result): boolean =>
  nodes.some(({ modelledNs }) => modelledNs !== undefined);

export function entryOf(name: string, result: Result, settings: Settings): Entry {
  const { verdict, error, time, totals, config, dataflow } = result;
  const figures = {
    modelledNs: time.modelledNs,
    // A simulation's wall time says nothing about the machine.
    ...(config.engine === 'cluster' && { wallMs: time.runMs }),
    ...(dataflow
      ? { peakTokens: dataflow.peakTokens }
      : { misses: totals.readMisses + totals.writeMisses }),
    messages: totals.messages,
    packets: totals.packets,
  };
  return {
    name,
    settings,
    verdict,
    ...(error && { error: error.message }),
    ...(wasMeasured(result) && { figures }),
  };
}

/** It begins with a dot, so that no folder's name can pass for a scheme. */
export const linkFrom = (folder: string, file: string): string =>
  ['.', ...relative(folder, file).split(sep).map(encodeURIComponent)].join('/');

/** For each result, the settings in which they do not all agree. */
export function differences(results: readonly Result[]): Settings[] {
  const all = results.map(({ config: { costs, params, faults, ...rest } }) => {
    const flat: Record<string, unknown> = { ...costs, ...params, ...rest };
    flat.faults = faults.map(describeFault).join(' ') || 'none';
    return Object.entries(flat).flatMap(([name, value]): [string, string | number][] => {
      if (typeof value === 'number') return [[name, value]];
      return value === null ? [] : [[name, [value as string | string[]].flat().join(' ')]];
    });
  });
  const tables = all.map((entries) => new Map(entries));
  const differs = ([name, value]: [string, unknown]) =>
    tables.some((other) => other.get(name) !== value);
  return all.map((entries) => Object.fromEntries(entries.filter(differs)));
}
