/** Each `.expected` file is what the program prints when `gcc -O2 -pthread` builds it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { passing, program, ROOT } from './floe.ts';

export const own = (name) => program(`c/${name}.c`);
export const example = (name) => join(ROOT, 'examples', `${name}.c`);

/** Runs a program under loss, on one machine for each engine. Its arguments may follow the machine. */
export async function expectNativeOutput(name, path, simulated, real) {
  for (const machine of [`--engine sim ${simulated}`, `--engine cluster ${real}`]) {
    const result = await passing([path(name)], '--seed 1 --fault drop:rate=2%', machine);
    expect(result.stdout).toBe(readFileSync(program(`c/${name}.expected`), 'utf8'));
  }
}
