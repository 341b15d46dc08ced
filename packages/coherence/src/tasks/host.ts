/** What the machine supplies to a node's task controller. */
import type { Geometry } from '../geometry.ts';
import type { CellObserver } from '../table.ts';
import { RESULT } from './framelet.ts';
import type { TaskMessage } from './messages.ts';

export const newTaskCounters = () => ({
  executions: 0,
  /** Framelets that left this node and were accepted. */
  migrations: 0,
  /** Attempts to move one, by cause. */
  attracted: 0,
  shedForLoad: 0,
  shedForRoom: 0,
  /** Attempts that came to nothing. */
  refused: 0,
  /** Operands from this node's threads, by whether their framelet was here. */
  localApplies: 0,
  remoteApplies: 0,
  /** Operands that this node passed on. */
  forwards: 0,
  /** Framelets that found their set full. */
  spills: 0,
});

export type TaskCounters = ReturnType<typeof newTaskCounters>;

export interface TaskHost {
  readonly node: number;
  /** The columns of the attraction memory that are reserved for framelets. */
  readonly columns: Geometry;
  /** The names of the program's threads. */
  readonly threads: readonly string[];
  readonly counters: TaskCounters;
  readonly observe?: CellObserver | undefined;
  /** Delivery is exactly once, in order for each pair of nodes, and never within this call. */
  send(message: TaskMessage, notBeforeNs: number): void;
  /** The owner of a block or else a node that knows it, if the coherence protocol can tell. */
  locate(block: number): number | undefined;
  /** The explorer follows few framelets, so any set may be full of others. */
  isFull?(): boolean;
}

export const nameOfFramelet = (
  { threads }: TaskHost,
  { id, thread }: { id: number; thread: number },
): string => (thread === RESULT ? "the program's result" : `"${threads[thread]}" (frame ${id})`);
