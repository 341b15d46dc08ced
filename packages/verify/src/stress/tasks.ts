/** Random graphs of tasks, of which each must run exactly once, with its own operands. */
import { frameletTable, frameletTableWith, taskMutants, type CellObserver } from '@floe/coherence';
import { formatCount } from '@floe/machine';
import { Random } from '@floe/processor';
import { runScenario } from '@floe/sim';
import type { Conditions, Exercise } from './exercise.ts';
import { GraphProcessor } from './graph-processor.ts';
import { scenarioFor } from './scenario.ts';
import { randomGraph, type PlannedTask } from './task-graph.ts';

export const tasks: Exercise = {
  mutants: taskMutants,
  tables: () => [frameletTable],
  run(seed, conditions, observe) {
    const { graph, machine, judge } = trialFor(seed, conditions);
    const { problem, ...counts } = judge(graph, observe);
    if (problem === undefined) return { ...counts, failure: undefined };
    let length = 1;
    while (judge(graph.slice(0, length)).problem === undefined) length++;
    const shortest = graph.slice(0, length);
    const shrunk = [machine, ...shortest.map(describe)];
    return { ...counts, failure: { message: judge(shortest).problem!, shrunk } };
  },
};

function trialFor(seed: number, { protocol, faults, nodes, mutant }: Conditions) {
  const random = new Random(seed, 'tasks');
  const scenario = scenarioFor(seed, protocol, faults, nodes);
  const graph = randomGraph(
    random,
    scenario.scripts[0]!.map(({ block }) => block),
  );
  const settings = {
    seed,
    columns: { ...scenario.geometry, sets: random.pick([1, 16, 64]), ways: random.pick([1, 2, 4]) },
    threads: graph.map((_, task) => `t${task}`),
    scheduling: random.pick(['sdaarc', 'sdaarc', 'random'] as const),
    shedAbove: random.pick([0, 2, 8]),
    table: frameletTableWith(mutant),
  };
  const { columns, scheduling, shedAbove } = settings;
  const machine = `${columns.nodes} nodes, each with ${formatCount(columns.sets, 'set')} of ${formatCount(columns.ways, 'frame')} for tasks, under ${scheduling} above ${shedAbove}`;

  function judge(graph: readonly PlannedTask[], observe?: CellObserver) {
    const run = { graph, ids: new Map<number, number>(), ran: new Set<number>() };
    const { processors, problem, strikes } = runScenario(
      protocol,
      scenario,
      (parts) => new GraphProcessor(parts, { ...settings, observe }, run),
    );
    const missing = graph.findIndex((_, task) => !run.ran.has(task));
    const stranded = processors.flatMap(({ service }, id) =>
      service.stranded().map((line) => `at n${id}, ${line}`),
    );
    const neverRan = missing < 0 ? undefined : [`t${missing} never ran`, ...stranded].join('; ');
    return { operations: run.ran.size, strikes, problem: problem ?? neverRan };
  }
  return { graph, machine, judge };
}

function describe({ parent, feeders, block }: PlannedTask, task: number): string {
  const parts = [
    parent === undefined ? 'starts on n0' : `is created by t${parent}`,
    ...(feeders.length > 0 ? [`waits for t${feeders.join(' and t')}`] : []),
    ...(block === undefined ? [] : [`writes block ${block}`]),
  ];
  return `t${task} ${parts.join(', ')}`;
}
