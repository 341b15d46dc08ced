/** What sequential consistency allows: the final state of every interleaving of a test's threads. */
import { formatCount, InputError } from '@floe/machine';
import {
  LIMITS,
  stateOf,
  type Code,
  type Instruction,
  type Source,
  type State,
} from './litmus-test.ts';

/**
 * A search over the states of an ideal machine, each visited once however many interleavings reach
 * it. No instruction makes a new value, so a state is a short string: a character for the value of
 * each variable, and then one for each thread's next instruction.
 */
export function allowedStates({ variables, threads, observed }: Code): Set<State> {
  const values: number[] = [];
  const codeOf = (value: number) =>
    values.includes(value) ? values.indexOf(value) : values.push(value) - 1;
  const relevant = relevantVariables(threads, observed);

  const execute = (instruction: Instruction, cells: number[]) => {
    const read = (source: Source) =>
      'value' in source ? codeOf(source.value) : cells[source.register]!;
    const write = (variable: number, code: number) => {
      if (relevant.has(variable)) cells[variable] = code;
    };
    if (instruction.kind === 'store') return write(instruction.location, read(instruction.source));
    if (instruction.kind === 'move') return write(instruction.register, read(instruction.source));
    const old = cells[instruction.location]!;
    if (instruction.kind === 'exchange') write(instruction.location, read(instruction));
    write(instruction.register, old);
  };

  const allowed = new Set<State>();
  const visited = new Set<string>();
  const visit = (cells: number[]) => {
    const key = String.fromCharCode(...cells);
    if (visited.has(key)) return;
    if (visited.add(key).size > LIMITS.states) {
      throw new InputError(
        'the test is too large to enumerate: its interleavings pass through more than the limit ' +
          `of ${formatCount(LIMITS.states, 'state')}; use fewer threads or instructions`,
      );
    }
    let finished = true;
    threads.forEach((instructions, thread) => {
      const counter = variables.length + thread;
      const instruction = instructions[cells[counter]!];
      if (!instruction) return;
      finished = false;
      const next = cells.slice();
      next[counter]!++;
      execute(instruction, next);
      visit(next);
    });
    if (finished) allowed.add(stateOf(observed.map((variable) => values[cells[variable]!]!)));
  };
  visit([...variables.map(({ initial }) => codeOf(initial)), ...threads.map(() => 0)]);
  return allowed;
}

/** Writes to a variable that is neither read nor observed would only multiply the states. */
function relevantVariables(threads: Instruction[][], observed: number[]): Set<number> {
  const read = threads.flat().flatMap((instruction) => {
    if ('source' in instruction) {
      return 'register' in instruction.source ? [instruction.source.register] : [];
    }
    const { kind, location, register } = instruction;
    return kind === 'exchange' ? [location, register] : [location];
  });
  return new Set([...observed, ...read]);
}
