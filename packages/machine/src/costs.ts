/**
 * The timing model's inputs. NIU and network figures are from Boon Seong Ang's thesis on the
 * StarT-Voyager network interface (MIT, 1999), which counts in clocks of a 140 MHz processor.
 */
import type { NiuCosts } from '@floe/niu';
import type { ProcessorCosts } from '@floe/processor';

const clocks = (count: number) => Math.round((count * 1e6) / 140) / 1000;

const inCycles = (count: number, description: string) =>
  ({ default: count, unit: 'cycles', description }) as const;
const inClocks = (count: number, description: string) =>
  ({ default: clocks(count), unit: 'ns', description }) as const;

/** What only a program that passes messages pays. A send is of the smallest message. */
const messageCosts = {
  'express-send': inCycles(9, 'Sending an Express message'),
  'express-path': inCycles(22, 'From the start of that until the NIU has it'),
  'basic-send': inCycles(49, 'Sending a Basic message'),
  'basic-path': inCycles(70, 'From the start of that until the NIU has it'),
  'basic-line': inCycles(20, 'Pushing a line of a Basic message out of the cache'),
  'basic-receive': inCycles(82, 'Receiving a Basic message'),
  'tagon-send': inCycles(73, 'Sending an Express-TagOn message'),
  'tagon-path': inCycles(100, 'From the start of that until the NIU has it'),
  'tagon-line': inCycles(15, 'Pushing a line of TagOn data out of the cache'),
  'tagon-receive': inCycles(116, 'Receiving an Express-TagOn message'),
  'tagon-receive-path': inCycles(130, 'From its arrival until software has read it'),
  'niu-load': inCycles(28, 'Reading half an Express message, or a further line, from the NIU'),
  word: inCycles(1, 'Copying a further word of a message'),
  poll: inCycles(2, 'Polling for an active message'),
  'poll-interval': inCycles(100, 'From one such poll to the next'),
  interrupt: inCycles(100, 'Draining the pipeline for an interrupt'),
  'fast-interrupt': inCycles(1, 'Taking a fast interrupt'),
  'basic-launch': inClocks(72, 'A Basic message through the sending NIU'),
  'bus-line': inClocks(20, 'The NIU moving a line over the memory bus'),
  marshal: inClocks(346, 'Firmware fetching a message of a queue that is not resident'),
  launch: inClocks(281, 'Firmware translating and launching it'),
  demultiplex: inClocks(209, 'Firmware sorting a message that hardware could not take'),
  retire: inClocks(171, 'Firmware adding it to its queue, and freeing its buffer'),
  'packet-out': inClocks(120, 'Firmware sending a packet of a block transfer'),
  'packet-in': inClocks(136, 'Firmware storing a packet of a block transfer'),
};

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
  'page-map': inClocks(1000, 'Under s-coma, mapping a page of remote data'),
  send: { default: clocks(80), unit: 'ns', description: 'A message through the sending NIU' },
  receive: { default: clocks(48), unit: 'ns', description: 'A message through the receiving NIU' },
  network: {
    default: clocks(56),
    unit: 'ns',
    description: 'The smallest packet through one switch',
  },
  hop: { default: clocks(18), unit: 'ns', description: 'Each further switch' },
  byte: { default: clocks(1), unit: 'ns', description: 'One byte on a link, at 140 MB/s' },
  'dataflow-cycle': {
    default: 100,
    unit: 'ns',
    description: "One cycle of a dataflow processor's pipeline",
  },
  ...messageCosts,
} as const;

type CostName = keyof typeof costTable;
export type Costs = Record<CostName, number>;

export const costNames = Object.keys(costTable) as CostName[];
export const defaultCosts = Object.fromEntries(
  costNames.map((name) => [name, costTable[name].default]),
) as Costs;

export function processorCosts(costs: Costs): ProcessorCosts {
  const { cycle, hit, loop, instruction, clock, capture } = costs;
  const ns = (name: CostName) => costs[name] * cycle;
  return {
    cycleNs: cycle,
    hitNs: hit * cycle,
    loopNs: loop * cycle,
    instructionNs: instruction * cycle,
    clockNs: clock * cycle,
    captureNs: capture,
    messages: {
      express: { busyNs: ns('express-send'), pathNs: ns('express-path'), lineNs: 0 },
      basic: { busyNs: ns('basic-send'), pathNs: ns('basic-path'), lineNs: ns('basic-line') },
      tagOn: { busyNs: ns('tagon-send'), pathNs: ns('tagon-path'), lineNs: ns('tagon-line') },
      loadNs: ns('niu-load'),
      wordNs: ns('word'),
      basicReceiveNs: ns('basic-receive'),
      tagOnReceiveNs: ns('tagon-receive'),
      tagOnReceivePathNs: ns('tagon-receive-path'),
      pollNs: ns('poll'),
      pollIntervalNs: ns('poll-interval'),
      interruptNs: ns('interrupt'),
      fastInterruptNs: ns('fast-interrupt'),
    },
  };
}

export const niuCosts = (costs: Costs): NiuCosts => ({
  basicSendNs: costs['basic-launch'],
  sendNs: costs.send,
  receiveNs: costs.receive,
  byteNs: costs.byte,
  lineNs: costs['bus-line'],
  handlerNs: costs.handler,
  marshalNs: costs.marshal,
  launchNs: costs.launch,
  demultiplexNs: costs.demultiplex,
  retireNs: costs.retire,
  packetOutNs: costs['packet-out'],
  packetInNs: costs['packet-in'],
});
