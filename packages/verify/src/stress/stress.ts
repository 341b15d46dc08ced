import { setImmediate } from 'node:timers/promises';
import type { CellObserver, Protocol } from '@floe/coherence';
import { formatBytes, formatCount, type Fault } from '@floe/machine';
import { runScenario, type Instruction, type Scenario } from '@floe/sim';
import { Coverage } from './coverage.ts';
import { findInconsistency, type Operation } from './history.ts';
import { scenarioFor } from './scenario.ts';
import { shrink } from './shrink.ts';

/** Shrinking is slow, and a broken protocol fails on most seeds. */
const MOST_FAILURES = 3;

export interface StressRequest {
  protocol: Protocol;
  firstSeed: number;
  seeds: number;
  /** Drawn for each seed if not given. */
  nodes?: number | undefined;
  faults?: readonly Fault[];
  signal?: AbortSignal;
  progress?: (seeds: number, operations: number) => void;
}

export interface StressFailure {
  seed: number;
  message: string;
  /** The machine, and then what is left of each node's program. */
  shrunk: string[];
}

export interface StressOutcome {
  seeds: number;
  operations: number;
  failures: StressFailure[];
  faults: { kind: string; count: number }[];
  cells: number;
  unreached: string[];
}

export async function stress({
  protocol,
  firstSeed,
  seeds,
  nodes,
  faults = [],
  signal,
  progress,
}: StressRequest): Promise<StressOutcome> {
  const coverage = new Coverage(protocol);
  const struck = new Map<string, number>();
  const outcome = { seeds: 0, operations: 0, failures: [] as StressFailure[] };
  while (outcome.seeds < seeds && outcome.failures.length < MOST_FAILURES) {
    const scenario = scenarioFor(firstSeed + outcome.seeds++, protocol, faults, nodes);
    const { operations, problem, strikes } = judge(protocol, scenario, coverage.observe);
    outcome.operations += operations;
    for (const { kind, count } of strikes) struck.set(kind, (struck.get(kind) ?? 0) + count);
    if (problem !== undefined) outcome.failures.push(shrunkFailure(protocol, scenario));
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

const locationOf = ({ block, word }: { block: number; word: number }) => `${block}.${word}`;

function writtenBy(instruction: Instruction, saw: number): number | undefined {
  const writes = instruction.kind === 'write' || (instruction.kind === 'test-and-set' && saw === 0);
  return writes ? instruction.value : undefined;
}

function judge(protocol: Protocol, scenario: Scenario, observe?: CellObserver) {
  const { seen, problem, strikes } = runScenario(protocol, scenario, observe);
  const history = scenario.scripts.map((script, node) =>
    script
      .filter((instruction) => instruction.kind !== 'fetch-ahead')
      .slice(0, seen[node]!.length)
      .map((access, at): Operation => ({
        location: locationOf(access),
        saw: seen[node]![at]!,
        wrote: writtenBy(access, seen[node]![at]!),
      })),
  );
  return {
    strikes,
    operations: history.flat().length,
    problem: findInconsistency(history) ?? problem,
  };
}

function shrunkFailure(protocol: Protocol, scenario: Scenario): StressFailure {
  const problemWith = (scripts: Instruction[][]) =>
    judge(protocol, { ...scenario, scripts }).problem;
  const scripts = shrink(scenario.scripts, (candidate) => problemWith(candidate) !== undefined);
  const { nodes, sets, ways } = scenario.geometry;
  const machine = `${nodes} nodes, each with ${formatCount(sets, 'set')} of ${formatCount(ways, 'frame')} of ${formatBytes(scenario.blockBytes)}`;
  const programs = scripts.flatMap((script, node) =>
    script.length > 0 ? `n${node}: ${script.map(describe).join('; ')}` : [],
  );
  return { seed: scenario.seed, message: problemWith(scripts)!, shrunk: [machine, ...programs] };
}

function describe(instruction: Instruction): string {
  switch (instruction.kind) {
    case 'read':
      return `read ${locationOf(instruction)}`;
    case 'write':
      return `write ${instruction.value} to ${locationOf(instruction)}`;
    case 'test-and-set':
      return `write ${instruction.value} to ${locationOf(instruction)} if it is 0`;
    case 'fetch-ahead':
      return `fetch ${instruction.count} blocks from ${instruction.block} to ${instruction.need}`;
  }
}
