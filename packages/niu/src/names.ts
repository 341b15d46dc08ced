/** The names of receive queues, and the ordering sets that traffic for them travels in. */
import { ORDERING_SETS } from './message.ts';

/** The receive queues that belong to the machine and not to a program. */
export const SystemQueue = {
  Coherence: 0,
  FlowControl: 1,
  DmaControl: 2,
  /** Hardware executes what arrives here. */
  RemoteCommand: 3,
  ActiveRequest: 4,
  ActiveReply: 5,
  /** Messages that wait for their place in a totally ordered broadcast. */
  Sequencer: 6,
  /** Markers that say how many broadcasts the messages behind them must wait for. */
  Fence: 7,
  /** The frames of tasks, and their operands. */
  Tasks: 8,
  /** A dataflow processor takes these straight into its pipeline. */
  Tokens: 9,
} as const;

export const OrderingSet = { System: 0, Dma: 1, Active: 2 } as const;

export const QUEUE_KINDS = ['express', 'basic'] as const;
export type QueueKind = (typeof QUEUE_KINDS)[number];

/** How many pairs of queues of each kind a program may have. */
export const QUEUES_PER_KIND = 64;

/** One of a program's pairs of a transmit and a receive queue. */
export interface QueueName {
  kind: QueueKind;
  number: number;
}

/** Those below are for the machine, and for firmware that is added to it. */
const FIRST_PROGRAM_QUEUE = 128;
const SYSTEM_SETS = Object.keys(OrderingSet).length;

export const idOf = ({ kind, number }: QueueName): number =>
  FIRST_PROGRAM_QUEUE + 2 * number + QUEUE_KINDS.indexOf(kind);

export function nameOf(id: number): QueueName | undefined {
  if (id < FIRST_PROGRAM_QUEUE) return undefined;
  return { kind: QUEUE_KINDS[id & 1]!, number: (id - FIRST_PROGRAM_QUEUE) >> 1 };
}

export const orderingSetOf = ({ number }: QueueName): number =>
  SYSTEM_SETS + (number % (ORDERING_SETS - SYSTEM_SETS));

export const describeQueue = ({ kind, number }: QueueName): string => `${kind} queue ${number}`;
