/** The contract between a bundled program and the thread that loads it. */
import { inspect, types } from 'node:util';
import type { Workload } from './public.ts';
import { checkTasks, type AnyTasks } from './tasks/program.ts';

/** The name that the bundle has in stack traces. */
export const PROGRAM_URL = 'floe:program';

/** The global through which a bundle finds its `Safepoints`. */
export const SAFEPOINTS_GLOBAL = '__floeSafepoints';

/** A safepoint is `if (--left < floor[0]) poll()`. Raising the floor forces the next one to poll. */
export interface Safepoints {
  left: number;
  readonly floor: Int32Array;
  poll(): void;
}

export type ParamValue = number | boolean | string;
export type Params = Record<string, unknown>;
type Threaded = Workload<Params, unknown, unknown>;
export type AnyWorkload = Threaded | AnyTasks;

export const isTasks = (workload: object): workload is AnyTasks =>
  !('run' in workload) && ('threads' in workload || 'main' in workload);

/** An exception in a form that can cross threads and processes. */
export interface Thrown {
  message: string;
  stack: string;
}

export function describeThrown(thrown: unknown): Thrown {
  if (!(thrown instanceof Error)) {
    return { message: typeof thrown === 'string' ? thrown : inspect(thrown), stack: '' };
  }
  const name = thrown.name === 'Error' ? '' : `${thrown.name}: `;
  return { message: name + thrown.message, stack: String(thrown.stack) };
}

export async function loadWorkload(code: string, safepoints: Safepoints): Promise<AnyWorkload> {
  Object.defineProperty(globalThis, SAFEPOINTS_GLOBAL, { value: safepoints });
  const source = Buffer.from(`${code}\n//# sourceURL=${PROGRAM_URL}`).toString('base64');
  const module = (await import(`data:text/javascript;base64,${source}`)) as { default?: unknown };
  const workload = module.default as Partial<Threaded> | null | undefined;
  const expected = 'a program has the form `export default defineWorkload({ layout, run })`';
  if (typeof workload !== 'object' || !workload)
    throw new Error(`no workload is exported: ${expected}`);
  if (isTasks(workload)) return checkTasks(workload);
  for (const part of ['layout', 'run'] as const) {
    if (typeof workload[part] !== 'function')
      throw new Error(`"${part}" is not a function: ${expected}`);
  }
  if (workload.verify !== undefined && typeof workload.verify !== 'function') {
    throw new Error('"verify" is not a function');
  }
  for (const part of ['layout', 'run', 'verify'] as const) {
    if (types.isAsyncFunction(workload[part]) || types.isGeneratorFunction(workload[part])) {
      throw new Error(`"${part}" must be an ordinary function: shared memory needs no await`);
    }
  }
  return workload as Threaded;
}
