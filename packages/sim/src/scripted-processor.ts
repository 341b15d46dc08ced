import { HeapFrames, Node, permits, type Demand, type NodeParts } from '@floe/machine';
import type { EventQueue } from './event-queue.ts';

/** One step of a script, which begins with some private work. Words are 32 bits. */
export type Instruction = { pauseNs: number; block: number } & (
  | { kind: 'read'; word: number }
  | { kind: 'write'; word: number; value: number }
  | { kind: 'fetch-ahead'; count: number; need: Demand['need'] }
);

/** A processor that is a list of operations and has no thread. It has a safepoint after each. */
export class ScriptedProcessor {
  readonly node: Node;
  /** For each read the value returned, and for each write the value replaced. */
  readonly seen: number[] = [];
  private readonly frames: HeapFrames;
  private position = 0;
  private interrupted = false;

  constructor(
    parts: Omit<NodeParts, 'frames' | 'interrupt'>,
    blockBytes: number,
    private readonly script: readonly Instruction[],
    private readonly events: EventQueue,
  ) {
    this.frames = new HeapFrames(blockBytes);
    this.node = new Node({
      ...parts,
      frames: this.frames,
      interrupt: () => (this.interrupted = true),
    });
  }

  get finished(): boolean {
    return this.position === this.script.length;
  }

  start(): void {
    this.node.run();
    this.next();
  }

  private next(): void {
    if (this.finished) return this.node.halt();
    this.events.at(this.events.nowNs + this.script[this.position]!.pauseNs, this.issue);
  }

  private readonly issue = (): void => {
    const { node, events } = this;
    if (this.interrupted) {
      this.interrupted = false;
      node.halt();
      node.run();
    }
    const demand = demandOf(this.script[this.position]!);
    if (permits(this.frames.permission(demand.block), demand.need)) return this.complete();
    node.halt();
    node.demand(demand, events.nowNs, (timeNs) => events.at(timeNs, this.complete));
  };

  private readonly complete = (): void => {
    const instruction = this.script[this.position++]!;
    if (instruction.kind !== 'fetch-ahead') {
      const words = new Int32Array(this.frames.use(instruction.block).buffer);
      // A block's first and last words are both used, since they travel in different packets.
      const at =
        instruction.word % 2 === 0
          ? instruction.word / 2
          : words.length - (instruction.word + 1) / 2;
      this.seen.push(words[at]!);
      if (instruction.kind === 'write') words[at] = instruction.value;
    }
    this.next();
  };
}

function demandOf(instruction: Instruction): Demand {
  if (instruction.kind === 'fetch-ahead') return instruction;
  return { kind: 'access', block: instruction.block, need: instruction.kind };
}
