/** Reads, writes and locks on write-once memory, where every read has just one right answer. */
import { SecondWrite, type CellObserver, type Protocol } from '@floe/coherence';
import { formatCount } from '@floe/machine';
import { CellProcessor, runScenario, type DriverParts, type Scenario } from '@floe/sim';
import { cellScenarioFor, type CellStep } from './cell-scenario.ts';
import type { Exercise } from './exercise.ts';
import { shrink } from './shrink.ts';

export const cells: Exercise = {
  tables: ({ protocol }) => protocol.tables,
  run(seed, conditions, observe) {
    const { protocol } = conditions;
    const { scenario, steps } = cellScenarioFor(seed, conditions);
    const { problem, ...counts } = judge(protocol, scenario, steps, observe);
    if (problem === undefined) return { ...counts, failure: undefined };

    const problemWith = (some: CellStep[]) => judge(protocol, scenario, some).problem;
    const [fewest] = shrink([steps], ([some]) => canFinish(some!) && !!problemWith(some!));
    const { nodes, ways } = scenario.geometry;
    const programs = Array.from({ length: nodes }, (_, node) => scriptOf(fewest!, node)).flatMap(
      (script, node) => (script.length > 0 ? `n${node}: ${script.map(describe).join('; ')}` : []),
    );
    const shrunk = [`${nodes} nodes, each with ${formatCount(ways, 'line')}`, ...programs];
    return { ...counts, failure: { message: problemWith(fewest!)!, shrunk } };
  },
};

const scriptOf = (steps: readonly CellStep[], id: number) =>
  steps.filter(({ node }) => node === id);

function judge(protocol: Protocol, scenario: Scenario, steps: CellStep[], observe?: CellObserver) {
  const writes = steps.filter((step) => step.kind === 'write');
  const values = new Map(writes.map(({ cell, value }) => [cell, value]));
  let holder = 0;
  const witness = {
    read(node: number, cell: number, value: number) {
      if (value !== values.get(cell))
        throw new Error(`n${node} read ${value} from cell ${cell}, which nobody wrote there`);
    },
    locked(cell: number, ahead: number) {
      if (ahead !== holder) throw new Error('a node took the lock out of the order of the swaps');
      holder = cell;
    },
  };
  const create = (parts: DriverParts) =>
    new CellProcessor(parts, scriptOf(steps, parts.id), witness);
  const { processors, problem, strikes } = runScenario(protocol, scenario, create, observe);
  const operations = processors.reduce((sum, { progress }) => sum + progress, 0);

  const again = writes.findIndex(({ cell }, at) => cell === writes[at + 1]?.cell);
  if (again < 0) return { strikes, operations, problem };
  const [{ cell, node: one }, { node: other }] = [writes[again]!, writes[again + 1]!];
  const reports = [new SecondWrite(cell, [one, other]), new SecondWrite(cell, [other, one])];
  const isReported = reports.some(({ message }) => message === problem);
  const unnoticed = `cell ${cell} was written twice, and nobody noticed`;
  return { strikes, operations, problem: isReported ? undefined : (problem ?? unnoticed) };
}

/** Whether each read still comes after the write that it needs. */
function canFinish(steps: readonly CellStep[]): boolean {
  const written = new Set<number>();
  return steps.every((step) => {
    if (step.kind === 'write') written.add(step.cell);
    if (step.kind === 'any') return step.cells.some((cell) => written.has(cell));
    if (step.kind !== 'read') return true;
    return Array.from({ length: step.count }, (_, at) => step.cell + at).every((cell) =>
      written.has(cell),
    );
  });
}

function describe(step: CellStep): string {
  switch (step.kind) {
    case 'write':
      return `write ${step.value} to cell ${step.cell}`;
    case 'read':
    case 'prefetch':
      return `${step.kind} ${step.count > 1 ? `${step.count} cells from` : 'cell'} ${step.cell}`;
    case 'any':
      return `read any of cells ${step.cells.join(', ')}`;
    case 'lock':
      return 'take and release the lock';
  }
}
