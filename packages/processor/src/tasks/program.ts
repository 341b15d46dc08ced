/** Checks the form of a program of tasks. */
import { inspect, types } from 'node:util';
import type { TaskProgram, Thread } from '../public.ts';

const MAX_THREADS = 4096;
/** So many of the largest values still fit in one message. */
const MAX_ARITY = 255;
const EXPECTED =
  'a program of tasks has the form `export default defineTasks({ threads: { name: { arity, run } }, main })`';

type Params = Record<string, unknown>;
type Given = TaskProgram<Params, unknown, unknown>;
export type AnyTasks = Given & Required<Pick<Given, 'layout'>>;

export function checkTasks(program: Partial<Given>): AnyTasks {
  const threads = Object.entries(program.threads ?? {}) as [
    string,
    Partial<Thread<unknown, Params>> | undefined,
  ][];
  if (threads.length === 0 || threads.length > MAX_THREADS)
    throw new Error(`"threads" must have from 1 to ${MAX_THREADS} entries: ${EXPECTED}`);
  for (const [name, thread] of threads) {
    checkFunction(thread, 'run', `threads.${name}.run`);
    const { arity = NaN } = thread!;
    if (!Number.isInteger(arity) || arity < 0 || arity > MAX_ARITY) {
      throw new RangeError(
        `"threads.${name}.arity" must be a whole number from 0 to ${MAX_ARITY}, not ${inspect(thread!.arity)}`,
      );
    }
  }
  checkFunction(program, 'main');
  for (const part of ['layout', 'setUp', 'verify'] as const)
    if (program[part] !== undefined) checkFunction(program, part);
  return { ...(program as Given), layout: program.layout?.bind(program) ?? (() => undefined) };
}

function checkFunction(owner: object | undefined, key: string, name = key): void {
  const value = (owner as Record<string, unknown> | undefined)?.[key];
  if (typeof value !== 'function') throw new Error(`"${name}" is not a function: ${EXPECTED}`);
  if (types.isAsyncFunction(value) || types.isGeneratorFunction(value))
    throw new Error(`"${name}" must be an ordinary function: a continuation takes await's place`);
}
