/** What a result says of a program's tasks, for each node and in total. */
import { newTaskCounters, type TaskCounters } from '@floe/coherence';
import type { Report } from './control.ts';

/** `idleNs` is the part of the run's modelled time in which a processor had no task. */
export type TaskTotals = TaskCounters & { idleNs: number };

export function taskTotalsOf(reports: readonly Report[], modelledNs: number): TaskTotals {
  const total = (read: (counters: Record<string, number>) => number) =>
    Math.round(reports.reduce((sum, { tasks }) => sum + (tasks ? read(tasks) : 0), 0));
  const counters = newTaskCounters();
  for (const name of Object.keys(counters) as (keyof TaskCounters)[])
    counters[name] = total((tasks) => tasks[name]!);
  return { ...counters, idleNs: total(({ busyNs }) => Math.max(0, modelledNs - busyNs!)) };
}
