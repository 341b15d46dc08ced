import { HeapFrames, Node, permits, TaskService, type TaskParts } from '@floe/machine';
import type { ReadyFrame, TaskCall } from '@floe/processor';
import type { Driver, DriverParts } from '@floe/sim';
import type { PlannedTask } from './task-graph.ts';

/** What the processors of one run share. A real program would pass the ids in continuations. */
export interface GraphRun {
  graph: readonly PlannedTask[];
  ids: Map<number, number>;
  ran: Set<number>;
}

/** Some operands take several packets. */
const operandFor = (task: number, slot: number) =>
  new Uint8Array(task % 7 === 0 ? 200 : 2).fill(task).fill(slot, -1);

/** A processor with no thread, which runs the tasks of a graph. Each task is a thread of its own. */
export class GraphProcessor implements Driver {
  readonly node: Node;
  readonly service: TaskService;
  progress = 0;
  finished = false;
  private readonly frames: HeapFrames;
  private counter = 0;

  constructor(
    private readonly parts: DriverParts,
    settings: Omit<TaskParts, 'node'>,
    private readonly run: GraphRun,
  ) {
    this.frames = new HeapFrames(parts.blockBytes);
    this.node = new Node({ ...parts, frames: this.frames, interrupt() {} });
    this.service = new TaskService({ ...settings, node: this.node });
  }

  start(): void {
    this.ask(this.parts.id === 0 ? this.effectsOf(undefined) : { created: [], applied: [] }, 0);
  }

  private ask(call: TaskCall, nowNs: number): void {
    this.service.serve(call, {
      nowNs,
      waits: () => (this.finished = true),
      answer: (frame, timeNs) => {
        this.finished = false;
        this.parts.timebase.at(timeNs, (laterNs) => this.execute(frame as ReadyFrame, laterNs));
      },
      refuse(message) {
        throw new Error(message);
      },
    });
  }

  private execute({ thread, operands }: ReadyFrame, nowNs: number): void {
    const { node, parts, run } = this;
    const task = thread!;
    const { block, feeders, durationNs } = run.graph[task]!;
    if (run.ran.has(task)) throw new Error(`t${task} ran twice`);
    if (feeders.some((_, slot) => Buffer.compare(operands[slot]!, operandFor(task, slot)) !== 0))
      throw new Error(`t${task} ran with the wrong operands`);
    run.ran.add(task);
    this.progress++;
    const work = (fromNs: number) =>
      parts.timebase.at(fromNs + durationNs, (endNs) => {
        node.halt();
        this.ask(this.effectsOf(task), endNs);
      });
    if (block === undefined || permits(this.frames.permission(block), 'write')) work(nowNs);
    else node.demand({ kind: 'access', block, need: 'write' }, nowNs, work);
  }

  private effectsOf(task: number | undefined): TaskCall {
    const { graph, ids } = this.run;
    const call: TaskCall = { created: [], applied: [] };
    graph.forEach(({ parent, feeders, block }, thread) => {
      if (parent === task) {
        const id = this.counter++ * this.parts.geometry.nodes + this.parts.id;
        ids.set(thread, id);
        call.created.push({
          id,
          thread,
          operands: feeders.map(() => undefined),
          near: block ?? null,
        });
      }
      feeders.forEach((feeder, slot) => {
        if (feeder === task)
          call.applied.push({
            id: ids.get(thread)!,
            thread,
            slot,
            value: operandFor(thread, slot),
          });
      });
    });
    return call;
  }
}
