import { HIGH, NORMAL, type Priority } from '@floe/fabric';
import { Refusal, type Core } from '../core.ts';
import {
  describeQueue,
  idOf,
  orderingSetOf,
  QUEUE_KINDS,
  QUEUES_PER_KIND,
  type QueueName,
} from '../names.ts';
import type { FlowControl } from './flow-control.ts';
import { ReceiveQueue } from './receive-queue.ts';
import { TransmitQueue } from './transmit-queue.ts';

/** The hardware gives the application two groups, each with a pair of every kind and priority. */
const GROUPS = 2;

export interface QueuePair {
  name: QueueName;
  priority: Priority;
  outbox: TransmitQueue;
  inbox: ReceiveQueue;
}

/** Queues 2 and 3 of each kind have high priority, and all the others normal. */
const priorityOf = ({ number }: QueueName): Priority => (number >> 1 === 1 ? HIGH : NORMAL);

/**
 * A program's queues. The hardware's are a cache of them: at first it holds numbers 0 to 3 of each
 * kind, and the service processor emulates the rest.
 */
export class ProgramQueues {
  private readonly pairs = new Map<number, QueuePair>();
  /** For each kind, the numbers of the normal queues in hardware, the longest there first. */
  private readonly residents = { express: [0, 1], basic: [0, 1] };

  constructor(
    private readonly core: Core,
    private readonly flowControl: FlowControl,
  ) {}

  /** Until its table is changed, a queue's logical destination `n` is the same queue on node `n`. */
  open(name: QueueName): QueuePair {
    const id = this.check(name);
    const known = this.pairs.get(id);
    if (known) return known;
    const { core, flowControl } = this;
    const priority = priorityOf(name);
    const outbox = new TransmitQueue(core, flowControl, {
      name: describeQueue(name),
      kind: name.kind,
      priority,
      orderingSet: orderingSetOf(name),
      table: Array.from({ length: core.nodes }, (_, node) => ({
        node,
        queue: id,
        droppable: false,
      })),
    });
    const inbox = new ReceiveQueue(core, flowControl, id, name.kind);
    outbox.resident = inbox.resident = name.number < 2 * GROUPS;
    const pair = { name, priority, outbox, inbox };
    this.pairs.set(id, pair);
    return pair;
  }

  /** Returns the queue's name on the network. */
  check(name: QueueName): number {
    const { number } = name;
    if (Number.isInteger(number) && number >= 0 && number < QUEUES_PER_KIND) return idOf(name);
    throw new Refusal(`queues are numbered from 0 to ${QUEUES_PER_KIND - 1}, so none is ${number}`);
  }

  /** Swaps a pair into the hardware, in place of the one of its kind that has been there longest. */
  makeResident(name: QueueName, nowNs: number): void {
    const { serviceProcessor, costs, node } = this.core;
    const entering = this.open(name);
    if (entering.inbox.resident) return;
    const residents = this.residents[name.kind];
    const leaving = this.open({ kind: name.kind, number: residents.shift()! });
    residents.push(name.number);
    leaving.outbox.resident = leaving.inbox.resident = false;
    entering.outbox.resident = entering.inbox.resident = true;
    const moved = [leaving, entering].reduce((sum, p) => sum + p.outbox.length + p.inbox.unread, 0);
    serviceProcessor.work(node, nowNs, costs.handlerNs + moved * costs.lineNs, () => {});
  }

  /**
   * OnePoll: the first of these queues that has a message, in the hardware's fixed order. High
   * priority goes first, then the lower number, then Express. There is no fairness.
   */
  poll(names: readonly QueueName[]): QueuePair | undefined {
    const rank = ({ name }: QueuePair) => 2 * name.number + QUEUE_KINDS.indexOf(name.kind);
    return names
      .map((name) => this.open(name))
      .filter(({ inbox }) => inbox.head)
      .sort((a, b) => b.priority - a.priority || rank(a) - rank(b))[0];
  }

  leftovers(): string[] {
    return [...this.pairs.values()].flatMap(({ name, inbox: { unread }, outbox: { error } }) => [
      ...(unread > 0 ? [`${describeQueue(name)} holds ${unread} unread`] : []),
      ...(error === undefined ? [] : [`${describeQueue(name)} is shut down: ${error}`]),
    ]);
  }
}
