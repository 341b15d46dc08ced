import {
  control,
  type MemoryCall,
  HeapFrames,
  Node,
  permits,
  type CellObserver,
  type Protocol,
  type Demand,
  type NodeParts,
} from '@floe/machine';
import { runScenario, type Driver, type DriverParts, type Scenario } from './scenario.ts';

/** One step of a script, which begins with some private work. Words are 32 bits. */
export type Instruction = { pauseNs: number; block: number } & (
  | { kind: 'read'; word: number }
  | { kind: 'write' | 'test-and-set'; word: number; value: number }
  | { kind: 'control'; call: MemoryCall }
  | { kind: 'fetch-ahead'; count: number; need: Demand['need'] }
);

export type ScriptedScenario = Scenario & { scripts: Instruction[][] };

/** `seen` has, for each node, what its reads returned and its writes replaced. */
export function runScripts(protocol: Protocol, scenario: ScriptedScenario, observe?: CellObserver) {
  const create = (parts: DriverParts) => new ScriptedProcessor(parts, scenario.scripts[parts.id]!);
  const { processors, ...outcome } = runScenario(protocol, scenario, create, observe);
  return { ...outcome, seen: processors.map(({ seen }) => seen) };
}

/** A processor that is a list of operations and has no thread. It has a safepoint after each. */
class ScriptedProcessor implements Driver {
  readonly node: Node;
  /** The value that each access found in its word. */
  readonly seen: number[] = [];
  private readonly frames: HeapFrames;
  private readonly timebase: NodeParts['timebase'];
  private readonly blockBytes: number;
  private position = 0;
  private interrupted = false;

  constructor(
    parts: DriverParts,
    private readonly script: readonly Instruction[],
  ) {
    this.timebase = parts.timebase;
    this.blockBytes = parts.blockBytes;
    this.frames = new HeapFrames(parts.blockBytes);
    this.node = new Node({
      ...parts,
      frames: this.frames,
      interrupt: () => (this.interrupted = true),
    });
  }

  get progress(): number {
    return this.position;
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
    const instruction = this.script[this.position]!;
    if (instruction.kind === 'control') {
      node.halt();
      return control(node, instruction.call, nowNs, (timeNs) => this.complete(timeNs));
    }
    const demand = this.demandOf(instruction);
    if (permits(this.frames.permission(demand.block), demand.need)) return this.complete(nowNs);
    node.halt();
    node.demand(demand, nowNs, (timeNs) =>
      timebase.at(timeNs, (laterNs) => this.complete(laterNs, node.controller.failedOn)),
    );
  };

  private complete(nowNs: number, failedOn?: number): void {
    const instruction = this.script[this.position++]!;
    if ('word' in instruction) this.seen.push(failedOn ?? this.perform(instruction));
    this.next(nowNs);
  }

  private perform(access: Extract<Instruction, { word: number }>): number {
    const words = new Int32Array(this.frames.use(access.block).buffer);
    const at = this.indexOf(access.word);
    const old = words[at]!;
    if (access.kind === 'write' || (access.kind === 'test-and-set' && old === 0))
      words[at] = access.value;
    return old;
  }

  /** A block's first and last words are both used, since they travel in different packets. */
  private indexOf(word: number): number {
    return word % 2 === 0 ? word / 2 : this.blockBytes / 4 - (word + 1) / 2;
  }

  private demandOf(instruction: Exclude<Instruction, { kind: 'control' }>): Demand {
    if (instruction.kind === 'fetch-ahead') return instruction;
    const { kind, block, word } = instruction;
    return kind === 'test-and-set'
      ? { kind: 'access', block, need: 'write', ifZeroAt: 4 * this.indexOf(word) }
      : { kind: 'access', block, need: kind };
  }
}
