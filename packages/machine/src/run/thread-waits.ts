/** Says what the threads of a C program wait for. Addresses get their names where the user is. */
import { nodeName } from '@floe/fabric';
import type { WaitingThread } from '@floe/processor';
import type { NodeStatus } from './node-status.ts';

type Statuses = readonly (NodeStatus | undefined)[];

export const threadName = (thread: number): string => (thread === 0 ? 'main' : `thread ${thread}`);

/** The first word of each of these is the number of the thread that holds it, plus one. */
const hasHolder = ({ wait }: WaitingThread) => wait === 'mutex' || wait === 'stream';

const threadsOf = (status: NodeStatus | undefined) =>
  status?.activity.kind === 'threads-asleep' ? status.activity.threads : [];

/** Only a node with a copy of a mutex can say who holds it, so all are asked. */
export const addressesToPeekAt = (statuses: Statuses): number[] => [
  ...new Set(
    statuses
      .flatMap((status) => status?.vigil?.threads ?? [])
      .flatMap((thread) => (hasHolder(thread) ? thread.object : [])),
  ),
];

/** Each sleeping thread, with what it waits for. */
export function threadWaits(statuses: Statuses): { who: string; what: string }[] {
  const words = new Map(statuses.flatMap((status) => status?.peeked ?? []));
  const describe = (waiting: WaitingThread) => {
    const { wait, object } = waiting;
    if (wait === 'time') return 'a sleep to end';
    if (wait === 'nothing')
      return 'ever in an empty loop; if it spins on a variable, make that volatile or compile with -O0';
    if (wait === 'thread') return `${threadName(object)} to end`;
    const holder = hasHolder(waiting) ? words.get(object) : undefined;
    return `the ${wait} at 0x${object.toString(16)}${holder ? `, held by ${threadName(holder - 1)}` : ''}`;
  };
  return statuses
    .flatMap((status, node) => threadsOf(status).map((waiting) => ({ node, waiting })))
    .sort((a, b) => a.waiting.thread - b.waiting.thread)
    .map(({ node, waiting }) => ({
      who: `${threadName(waiting.thread)} (${nodeName(node)})`,
      what: describe(waiting),
    }));
}
