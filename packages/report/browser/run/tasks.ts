import type { RunContent } from '../../src/content.ts';
import { section, type Child } from '../dom.ts';
import { counterTable } from './counters.ts';

const LABELS = {
  executions: 'Threads run',
  migrations: 'Frames that moved away',
  attracted: 'Attempts to move one, to the sender of an operand',
  shedForLoad: 'Attempts, because the ready queue was long',
  shedForRoom: 'Attempts, because a set was full',
  refused: 'Attempts that were refused',
  localApplies: 'Operands for a frame on the same node',
  remoteApplies: 'Operands for a frame elsewhere',
  forwards: 'Operands passed on',
  spills: 'Frames put in the spill area',
  idleNs: 'Idle time, in modelled nanoseconds',
};

export function taskSection({ result }: RunContent): Child {
  const counters = counterTable(
    LABELS,
    result.nodes.map(({ name, tasks }) => ({ name, counts: tasks })),
  );
  return counters && section(`Tasks, scheduled by ${result.config.scheduling}`, counters);
}
