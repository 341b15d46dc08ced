import { HeapFrames, Node, permits, type Demand, type NodeParts } from '@floe/machine';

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
  private readonly timebase: NodeParts['timebase'];
  private position = 0;
  private interrupted = false;

  constructor(
    parts: Omit<NodeParts, 'frames' | 'interrupt'>,
    private readonly script: readonly Instruction[],
  ) {
    this.timebase = parts.timebase;
    this.frames = new HeapFrames(parts.blockBytes);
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
    this.next(0);
  }

  private next(nowNs: number): void {
    if (this.finished) return this.node.halt();
    this.timebase.at(nowNs + this.script[this.position]!.pauseNs, this.issue);
  }

  private readonly issue = (nowNs: number): void => {
    const { node, timebase } = this;
    if (this.interrupted) {
      this.interrupted = false;
      node.halt();
      node.run();
    }
    const demand = demandOf(this.script[this.position]!);
    if (permits(this.frames.permission(demand.block), demand.need)) return this.complete(nowNs);
    node.halt();
    node.demand(demand, nowNs, (timeNs) => timebase.at(timeNs, this.complete));
  };

  private readonly complete = (nowNs: number): void => {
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
    this.next(nowNs);
  };
}

function demandOf(instruction: Instruction): Demand {
  if (instruction.kind === 'fetch-ahead') return instruction;
  return { kind: 'access', block: instruction.block, need: instruction.kind };
}
