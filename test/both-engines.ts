import { expect } from 'vitest';
import { passing } from './floe.ts';
import { SMALL } from './small-sizes.ts';

export async function expectOneAnswerUnderPressure(name) {
  const machine = `${name} --nodes 3 --block-size 64 --pressure 80% --buffers 3 --seed 1`;
  const real = await passing(machine, '--engine cluster --', SMALL[name]);
  const simulated = await passing(machine, '--engine sim --', SMALL[name]);
  expect(real.output).toEqual(simulated.output);
  expect(simulated.totals.relocations).toBeGreaterThan(0);
  expect(real.memory.pressure).toBeGreaterThan(0.7);
  expect(real.memory.pressure).toBeLessThanOrEqual(0.8);
}
