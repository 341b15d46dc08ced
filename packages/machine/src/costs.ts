/**
 * The timing model's inputs. NIU and network figures are from Boon Seong Ang's thesis on the
 * StarT-Voyager network interface (MIT, 1999), which counts in clocks of a 140 MHz processor.
 */
import type { ProcessorCosts } from '@floe/processor';

const clocks = (count: number) => Math.round((count * 1e6) / 140) / 1000;

export const costTable = {
  cycle: { default: clocks(1), unit: 'ns', description: 'One processor cycle, at 140 MHz' },
  hit: { default: 2, unit: 'cycles', description: 'A load or store in shared memory that hits' },
  loop: {
    default: 1,
    unit: 'cycles',
    description: 'In TypeScript, a loop iteration or function call',
  },
  instruction: {
    default: 1,
    unit: 'cycles',
    description: 'In C, an instruction that is no load or store',
  },
  clock: { default: 140, unit: 'cycles', description: 'Reading a clock, under sim' },
  capture: { default: clocks(157), unit: 'ns', description: 'Passing a miss to the NIU and back' },
  handler: {
    default: clocks(143.5),
    unit: 'ns',
    description: 'One handler on the service processor',
  },
  send: { default: clocks(80), unit: 'ns', description: 'A message through the sending NIU' },
  receive: { default: clocks(48), unit: 'ns', description: 'A message through the receiving NIU' },
  network: {
    default: clocks(56),
    unit: 'ns',
    description: 'The smallest packet through one switch',
  },
  hop: { default: clocks(18), unit: 'ns', description: 'Each further switch' },
  byte: { default: clocks(1), unit: 'ns', description: 'One byte on a link, at 140 MB/s' },
} as const;

type CostName = keyof typeof costTable;
export type Costs = Record<CostName, number>;

export const costNames = Object.keys(costTable) as CostName[];
export const defaultCosts = Object.fromEntries(
  costNames.map((name) => [name, costTable[name].default]),
) as Costs;

export function processorCosts(costs: Costs): ProcessorCosts {
  const { cycle, hit, loop, instruction, clock, capture } = costs;
  return {
    cycleNs: cycle,
    hitNs: hit * cycle,
    loopNs: loop * cycle,
    instructionNs: instruction * cycle,
    clockNs: clock * cycle,
    captureNs: capture,
  };
}
