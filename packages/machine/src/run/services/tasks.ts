import {
  MessageCodec,
  newTaskCounters,
  NOWHERE,
  RESULT,
  taskMessages,
  TaskScheduler,
  type CellObserver,
  type FrameletTable,
  type Geometry,
  type Scheduling,
  type TaskMessage,
} from '@floe/coherence';
import { HIGH, NORMAL } from '@floe/fabric';
import { OrderingSet, SystemQueue, type Message } from '@floe/niu';
import { Random, type ReadyFrame, type TaskCall } from '@floe/processor';
import { formatCount } from '../../input/quantities.ts';
import type { Node } from '../../node.ts';
import type { Service, Turn } from './service.ts';

const MOST_STRANDED = 4;

export interface TaskParts extends Scheduling {
  node: Node;
  seed: number;
  columns: Geometry;
  threads: readonly string[];
  table?: FrameletTable | undefined;
  observe?: CellObserver | undefined;
}

/**
 * Runs a node's task scheduler as firmware, and feeds its processor. Its messages touch no block of
 * data, so they are handled even while a thread runs.
 */
export class TaskService implements Service<TaskCall> {
  readonly counters = { ...newTaskCounters(), busyNs: 0 };
  private readonly codec = new MessageCodec(taskMessages);
  private readonly scheduler: TaskScheduler;
  private readonly niu: Node['niu'];
  private idle: Turn | undefined;
  private busySinceNs: number | undefined;

  constructor({ node, seed, columns, threads, table, observe, ...scheduling }: TaskParts) {
    const niu = (this.niu = node.niu);
    const random = new Random(seed, 'scheduling', niu.node);
    this.scheduler = new TaskScheduler(
      {
        node: niu.node,
        columns,
        threads,
        counters: this.counters,
        observe,
        send: (message, notBeforeNs) => this.send(message, notBeforeNs),
        locate: (block) => node.controller.locate?.(block),
      },
      scheduling,
      (nodes) => random.pick(nodes),
      table,
    );
    niu.serviceProcessor.install(SystemQueue.Tasks, {
      accepts: () => true,
      handle: (message) => this.receive(message),
    });
  }

  serve({ created, applied }: TaskCall, turn: Turn): void {
    const { node, serviceProcessor } = this.niu;
    const effects = {
      created: created.map((frame) => ({
        ...frame,
        thread: frame.thread ?? RESULT,
        near: frame.near ?? NOWHERE,
      })),
      applied: applied.map((operand) => ({ ...operand, thread: operand.thread ?? RESULT })),
    };
    turn.waits({ kind: 'idle' });
    this.idle = turn;
    this.counters.busyNs += turn.nowNs - (this.busySinceNs ?? turn.nowNs);
    serviceProcessor.capture(node, turn.nowNs, () => {
      this.scheduler.controller.commit(effects, serviceProcessor.timeFor(node));
      this.schedule();
    });
  }

  stranded(): string[] {
    const { controller } = this.scheduler;
    const ready = controller.store.ready.length;
    // On a machine at rest, only a thread that waits for a cell or a lock leaves a frame ready.
    const heldUp = `the waiting thread holds up ${formatCount(ready, 'ready frame')}; wait by a continuation instead`;
    return [...(ready > 0 ? [heldUp] : []), ...controller.unfilled(MOST_STRANDED)];
  }

  private receive({ bytes, source, requester }: Message): void {
    const message = this.codec.decode(bytes, source, this.niu.node) as TaskMessage;
    this.scheduler.receive(message, this.niu.serviceProcessor.timeFor(requester));
    this.schedule();
  }

  private schedule(): void {
    const { idle, niu } = this;
    const framelet = idle && this.scheduler.take();
    this.scheduler.shed();
    if (!framelet) return;
    const { thread, operands, touchedNs } = framelet;
    const frame = { thread: thread === RESULT ? null : thread, operands } as ReadyFrame;
    this.idle = undefined;
    this.busySinceNs = Math.max(touchedNs, niu.serviceProcessor.timeFor(niu.node));
    idle.answer(frame, this.busySinceNs);
  }

  private send(message: TaskMessage, notBeforeNs: number): void {
    const { serviceProcessor, transmitUnit, costs } = this.niu;
    const { kind, source, destination, requester } = message;
    transmitUnit.launch(
      {
        source,
        destination,
        queue: SystemQueue.Tasks,
        priority: taskMessages[kind].role === 'reply' ? HIGH : NORMAL,
        orderingSet: OrderingSet.System,
        ordered: true,
        droppable: false,
        requester,
        bytes: this.codec.encode(message),
      },
      Math.max(notBeforeNs, serviceProcessor.timeFor(requester)),
      costs.sendNs,
    );
  }
}
