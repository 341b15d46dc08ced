import type { Timer } from '@floe/niu';
import { isAtRest } from './diagnosis.ts';
import type { NodeStatus } from './node-status.ts';

/**
 * Waits, once every program has returned, for the messages and handlers that they left behind. It
 * goes by the machine's own timer, so that a simulation comes to rest at the same point every time.
 */
export class Settling {
  private readonly answers = new Map<string, NodeStatus>();
  private lastRound: NodeStatus[] | undefined;

  constructor(
    private readonly nodes: readonly string[],
    private readonly timer: Timer,
    private readonly ask: (node: string) => void,
    private readonly settled: (statuses: readonly NodeStatus[]) => void,
  ) {}

  readonly begin = (): void => {
    this.answers.clear();
    for (const node of this.nodes) this.ask(node);
  };

  heard(node: string, status: NodeStatus): void {
    if (this.answers.set(node, status).size < this.nodes.length) return;
    const round = this.nodes.map((name) => this.answers.get(name)!);
    if (this.lastRound && isAtRest(this.lastRound, round)) return this.settled(round);
    this.lastRound = round;
    this.timer.after(this.timer.tickMs, this.begin);
  }
}
