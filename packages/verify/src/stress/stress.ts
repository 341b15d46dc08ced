import { setImmediate } from 'node:timers/promises';
import { Coverage } from './coverage.ts';
import type { Conditions, Failure } from './exercise.ts';
import { exerciseFor } from './exercises.ts';

/** Shrinking is slow, and a broken protocol fails on most seeds. */
const MOST_FAILURES = 3;

export interface StressRequest extends Omit<Conditions, 'faults'> {
  firstSeed: number;
  seeds: number;
  faults?: Conditions['faults'];
  signal?: AbortSignal;
  progress?: (seeds: number, operations: number) => void;
}

export type StressFailure = Failure & { seed: number };

export interface StressOutcome {
  seeds: number;
  operations: number;
  failures: StressFailure[];
  faults: { kind: string; count: number }[];
  cells: number;
  unreached: string[];
}

export async function stress(request: StressRequest): Promise<StressOutcome> {
  const { firstSeed, seeds, signal, progress, faults = [], ...rest } = request;
  const conditions = { ...rest, faults };
  const exercise = exerciseFor(rest.feature ?? rest.protocol.name);
  const coverage = new Coverage(exercise.tables(conditions));
  const struck = new Map<string, number>();
  const outcome = { seeds: 0, operations: 0, failures: [] as StressFailure[] };
  while (outcome.seeds < seeds && outcome.failures.length < MOST_FAILURES) {
    const seed = firstSeed + outcome.seeds++;
    const { operations, failure, strikes } = exercise.run(seed, conditions, coverage.observe);
    outcome.operations += operations;
    for (const { kind, count } of strikes) struck.set(kind, (struck.get(kind) ?? 0) + count);
    if (failure) outcome.failures.push({ seed, ...failure });
    progress?.(outcome.seeds, outcome.operations);
    await setImmediate();
    signal?.throwIfAborted();
  }
  return {
    ...outcome,
    faults: [...struck].map(([kind, count]) => ({ kind, count })),
    ...coverage.summary(),
  };
}
