import { fileURLToPath } from 'node:url';
import type { Settings } from '@floe/machine';
import type { Conditions } from '../figure.ts';

/** Runs one of the examples, with `n` as the argument of its `main`. */
export async function runExample(
  conditions: Conditions,
  name: string,
  n: number,
  settings: Settings,
) {
  const file = fileURLToPath(new URL(`../examples/${name}`, import.meta.url));
  return (await conditions.run(file, settings, { n })).dataflow!;
}

/** The papers ran SIMPLE, which we have not. This stands in for it, on the tagged-token machine. */
export const STAND_IN = 'matmul.id at n = 12';

export const runStandIn = (conditions: Conditions, settings: Settings) =>
  runExample(conditions, 'matmul.id', 12, {
    timing: 'ttda',
    match: 'hash',
    bound: 'none',
    ...settings,
  });
