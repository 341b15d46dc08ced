/** The examples, programs in assembly, and what one iteration of a loop costs. */
import { readFileSync } from 'node:fs';
import { assemble } from '../src/assembler/assemble.ts';
import { run } from './pool.ts';

export const exampleText = (name) =>
  readFileSync(new URL(`../../../examples/dataflow/${name}.dfa`, import.meta.url), 'utf8');

/** The source of an example in the language. */
export const exampleSource = (name) =>
  readFileSync(new URL(`../../../examples/${name}.id`, import.meta.url), 'utf8');

export const example = (name) => assemble(exampleText(name), `${name}.dfa`);

export const assembled = (text) => assemble(text, 'test.dfa');

/** A run's value, if it has left nothing behind. */
export function valueOf(program, settings) {
  const { output, stranded, liveContexts } = run(program, settings);
  return stranded.length > 0 || liveContexts > 0 ? { stranded, liveContexts } : output;
}

/** The difference of two runs of main(n), in which starting and finishing cancel. */
export function perIteration(program, settings = {}, n = 40) {
  const [short, long] = [n, 2 * n].map((arg) => run(program, { ...settings, args: [arg] }));
  const names = ['instructions', 'tokens', 'acknowledgements', 'cycles'];
  return Object.fromEntries(names.map((name) => [name, (long[name] - short[name]) / n]));
}
