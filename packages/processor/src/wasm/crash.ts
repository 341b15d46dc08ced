import type { Note } from '../mailbox.ts';
import { RuntimeError } from '../webassembly.ts';
import { Fault, OutOfAddresses } from './fault.ts';

const TRAPS: [RegExp, string][] = [
  [/by zero/, 'an integer division by zero'],
  [/unrepresentable/, 'an integer overflow in a division or conversion'],
  [
    /null function|signature mismatch|table index/,
    'a call through a pointer that is null, wild or of another type than its function',
  ],
  [/unreachable/, 'a trap: it reached code that the compiler took to be unreachable'],
];

/** What stopped a thread, with the functions that it was in. Anything else is thrown on. */
export function describeCrash(thread: number, thrown: unknown): Note {
  const { message, stack = '' } = thrown as Error;
  let cause: string;
  if (thrown instanceof Fault || thrown instanceof OutOfAddresses) cause = message;
  else if (thrown instanceof RuntimeError)
    cause = TRAPS.find(([pattern]) => pattern.test(message))?.[1] ?? `a trap: ${message}`;
  else if (thrown instanceof RangeError && /call stack/.test(message)) cause = 'a stack overflow';
  else throw thrown;
  const functions = [...stack.matchAll(/wasm-function\[(\d+)\]/g)].map(([, index]) => +index!);
  return { kind: 'crashed', thread, cause, functions, exhausted: thrown instanceof OutOfAddresses };
}
