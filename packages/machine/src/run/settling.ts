import type { Timer } from '@floe/niu';
import { isAtRest } from './diagnosis.ts';
import type { NodeStatus } from './node-status.ts';

/**
 * Waits for the machine to come to rest, with no processor running and no message on its way. It
 * goes by the machine's own timer, so that a simulation comes to rest at the same point every time.
 */
export class Settling {
  private readonly answers = new Map<string, NodeStatus>();
  private lastRound: NodeStatus[] | undefined;
  private settled: (statuses: readonly NodeStatus[]) => void = () => {};

  constructor(
    private readonly nodes: readonly string[],
    private readonly timer: Timer,
    private readonly ask: (node: string) => void,
  ) {}

  begin(settled: (statuses: readonly NodeStatus[]) => void): void {
    this.settled = settled;
    this.lastRound = undefined;
    this.poll();
  }

  private readonly poll = (): void => {
    this.answers.clear();
    for (const node of this.nodes) this.ask(node);
  };

  heard(node: string, status: NodeStatus): void {
    if (this.answers.set(node, status).size < this.nodes.length) return;
    const round = this.nodes.map((name) => this.answers.get(name)!);
    if (this.lastRound && isAtRest(this.lastRound, round)) return this.settled(round);
    this.lastRound = round;
    this.timer.after(this.timer.tickMs, this.poll);
  }
}
