/** Racing reads and writes of mutable memory, judged by the values that they saw. */
import type { CellObserver, Protocol } from '@floe/coherence';
import { formatBytes, formatCount } from '@floe/machine';
import { runScripts, type Instruction, type ScriptedScenario } from '@floe/sim';
import type { Exercise, Failure } from './exercise.ts';
import { findInconsistency, type Operation } from './history.ts';
import { scenarioFor } from './scenario.ts';
import { shrink } from './shrink.ts';

export const accesses: Exercise = {
  tables: ({ protocol }) => protocol.tables,
  run(seed, { protocol, faults, nodes, feature }, observe) {
    const scenario = scenarioFor(seed, protocol, faults, nodes, feature);
    const { problem, ...counts } = judge(protocol, scenario, observe);
    return {
      ...counts,
      failure: problem === undefined ? problem : shrunkFailure(protocol, scenario),
    };
  },
};

const locationOf = ({ block, word }: { block: number; word: number }) => `${block}.${word}`;

function writtenBy(instruction: Instruction, saw: number): number | undefined {
  const writes = instruction.kind === 'write' || (instruction.kind === 'test-and-set' && saw === 0);
  return writes ? instruction.value : undefined;
}

function judge(protocol: Protocol, scenario: ScriptedScenario, observe?: CellObserver) {
  const { seen, problem, strikes } = runScripts(protocol, scenario, observe);
  const history = scenario.scripts.map((script, node) =>
    script
      .filter((instruction) => 'word' in instruction)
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

function shrunkFailure(protocol: Protocol, scenario: ScriptedScenario): Failure {
  const problemWith = (scripts: Instruction[][]) =>
    judge(protocol, { ...scenario, scripts }).problem;
  const scripts = shrink(scenario.scripts, (candidate) => problemWith(candidate) !== undefined);
  const { nodes, sets, ways } = scenario.geometry;
  const machine = `${nodes} nodes, each with ${formatCount(sets, 'set')} of ${formatCount(ways, 'frame')} of ${formatBytes(scenario.blockBytes)}`;
  const programs = scripts.flatMap((script, node) =>
    script.length > 0 ? `n${node}: ${script.map(describe).join('; ')}` : [],
  );
  return { message: problemWith(scripts)!, shrunk: [machine, ...programs] };
}

function describe(instruction: Instruction): string {
  switch (instruction.kind) {
    case 'read':
      return `read ${locationOf(instruction)}`;
    case 'write':
      return `write ${instruction.value} to ${locationOf(instruction)}`;
    case 'test-and-set':
      return `write ${instruction.value} to ${locationOf(instruction)} if it is 0`;
    case 'control':
      return Object.entries(instruction.call)
        .map(([key, value]) => (key === 'kind' ? String(value) : `${key}=${String(value)}`))
        .join(' ');
    case 'fetch-ahead':
      return `fetch ${instruction.count} blocks from ${instruction.block} to ${instruction.need}`;
  }
}
