import { HeapFrames, Node, type CellPort, type NodeParts } from '@floe/machine';
import type { Driver, DriverParts } from './scenario.ts';

/** One step of a script for write-once memory, which begins with some private work. */
export type CellInstruction = { pauseNs: number } & (
  | { kind: 'write'; cell: number; value: number }
  | { kind: 'read' | 'prefetch'; cell: number; count: number }
  | { kind: 'any'; cells: number[] }
  /** Takes the lock whose word is at `location`, and releases it by writing `cell`. */
  | { kind: 'lock'; location: number; cell: number }
);

export interface Witness {
  read(node: number, cell: number, value: number): void;
  locked(cell: number, ahead: number): void;
}

type Stall = (nowNs: number, then: (timeNs: number) => void) => void;

/** A processor for write-once memory that is a list of operations, and has no thread. */
export class CellProcessor implements Driver {
  readonly node: Node;
  progress = 0;
  private readonly port: CellPort;
  private readonly frames: HeapFrames;
  private readonly timebase: NodeParts['timebase'];

  constructor(
    parts: DriverParts,
    private readonly script: readonly CellInstruction[],
    private readonly witness: Witness,
  ) {
    this.timebase = parts.timebase;
    this.frames = new HeapFrames(parts.blockBytes);
    // It stands still during its private work, and so never needs interrupting.
    this.node = new Node({ ...parts, frames: this.frames, interrupt() {} });
    this.port = this.node.controller.cells!;
  }

  get finished(): boolean {
    return this.progress === this.script.length;
  }

  start(): void {
    const stalls = this.stalls();
    const proceed = (timeNs: number) =>
      this.timebase.at(timeNs, (nowNs) => {
        const { value: stall, done } = stalls.next();
        this.node.halt();
        if (!done) stall(nowNs, proceed);
      });
    proceed(0);
  }

  private *stalls(): Generator<Stall, void, void> {
    for (const instruction of this.script) {
      yield (nowNs, then) => then(nowNs + instruction.pauseNs);
      yield* this.execute(instruction);
      this.progress++;
    }
  }

  private *execute(step: CellInstruction): Generator<Stall, void, void> {
    const { port } = this;
    switch (step.kind) {
      case 'write':
        return yield this.call(() => port.write(step.cell, [step.value], 0));
      case 'prefetch':
        return yield this.call(() => port.prefetch(step.cell, step.count));
      case 'read': {
        const { cell: block, count } = step;
        if (count > 1) yield this.miss({ kind: 'fetch-ahead', block, count, need: 'read' });
        for (let cell = block; cell < block + count; cell++) yield* this.read(cell);
        return;
      }
      case 'any':
        yield this.call(() => port.waitFor(step.cells, 'any'));
        return yield* this.read([...port.arrived.keys()][0]!);
      case 'lock': {
        yield this.call(() => port.swap(step.location, step.cell));
        const ahead = port.swapped;
        if (ahead !== 0) yield this.call(() => port.waitFor([ahead], 'all'));
        this.witness.locked(step.cell, ahead);
        return yield this.call(() => port.write(step.cell, [1], 0));
      }
    }
  }

  private *read(cell: number): Generator<Stall, void, void> {
    const { frames } = this;
    if (frames.permission(cell) === 'none')
      yield this.miss({ kind: 'access', block: cell, need: 'read' });
    this.witness.read(this.node.niu.node, cell, new Float64Array(frames.use(cell).buffer)[0]!);
  }

  private miss(demand: Parameters<Node['demand']>[0]): Stall {
    return (nowNs, then) => this.node.demand(demand, nowNs, then);
  }

  private call(handler: () => void): Stall {
    const { node } = this;
    return (nowNs, then) => node.perform(nowNs, handler, () => node.controller.satisfied, then);
  }
}
