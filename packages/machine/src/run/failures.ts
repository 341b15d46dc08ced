import { ProgramFault, SetOverflow, SpillOverflow } from '@floe/coherence';
import { PROGRAM_URL, type Note, type Thrown } from '@floe/processor';
import type { Failure } from './control.ts';
import { threadName } from './thread-waits.ts';

const LONGEST_MESSAGE = 4000;

/** The message, with the frames of the stack that lie in the program and not in Floe. */
export function withProgramFrames({ message, stack }: Thrown): string {
  const frames = stack
    .split('\n')
    .filter((line) => /^\s+at /.test(line) && line.includes(PROGRAM_URL));
  const shown =
    message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}…` : message;
  return [shown, ...frames].join('\n');
}

export function failureOfThrow(node: string, during: 'run' | 'verify', thrown: Thrown): Failure {
  return during === 'run'
    ? { kind: 'program', message: `the program threw on ${node}: ${withProgramFrames(thrown)}` }
    : {
        kind: 'verification',
        message: `verification failed on ${node}: ${withProgramFrames(thrown)}`,
      };
}

/** The functions are given by number, and get their names where the user is. */
export function failureOfCrash(node: string, crash: Note & { kind: 'crashed' }): Failure {
  const frames = crash.functions.map((index) => `\n    at wasm-function[${index}]`).join('');
  return {
    kind: crash.exhausted ? 'out-of-memory' : 'program',
    message: `the program stopped in ${threadName(crash.thread)} on ${node}: ${crash.cause}${frames}`,
  };
}

export const failureOfExit = (node: string, status: number): Failure | undefined =>
  status === 0
    ? undefined
    : { kind: 'program', message: `the program exited with status ${status} on ${node}` };

export function failureOfDeath(node: string, error: NodeJS.ErrnoException): Failure {
  return error.code === 'ERR_WORKER_OUT_OF_MEMORY'
    ? { kind: 'out-of-memory', message: `the program ran out of private memory on ${node}` }
    : { kind: 'program', message: `the program died on ${node}: ${error.message}` };
}

/** An exception in the machine itself, such as an impossible cell. */
export function failureOfMachine(where: string, error: unknown): Failure {
  if (error instanceof ProgramFault) return { kind: 'program', message: error.message };
  if (error instanceof SpillOverflow) return { kind: 'out-of-memory', message: error.message };
  if (error instanceof SetOverflow) {
    const advice = 'raise --am-size, --nodes or --ways';
    return {
      kind: 'out-of-memory',
      message: `the program's data does not fit: ${error.message}; ${advice}.`,
    };
  }
  const cause = error instanceof Error ? error.message : String(error);
  const exhausted = error instanceof RangeError && /allocat/i.test(cause);
  return {
    kind: exhausted ? 'out-of-memory' : 'protocol',
    message: `the machine failed in ${where}: ${cause}`,
  };
}
