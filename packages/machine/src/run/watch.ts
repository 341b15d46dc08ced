import type { Topology } from '@floe/fabric';
import type { HostTimer } from '../host-timer.ts';
import type { NodeStatus } from './node-status.ts';
import { cellsToPeekAt } from './cell-waits.ts';
import { isStalled } from './diagnosis.ts';
import { addressesToPeekAt } from './thread-waits.ts';

const POLL_MS = 100;
const POLLS_PER_ROUTER_POLL = 10;

export interface Watcher {
  ask(member: string, peek: number[]): void;
  /** Whether there is a known reason for the member not to answer. */
  isExcused(member: string): boolean;
  round(statuses: readonly NodeStatus[], stalled: boolean): void;
  unresponsive(member: string): void;
}

/** Asks the members how they are, on the host's clock, to notice a stall or a process that hangs. */
export class Watch {
  /** The last that each node said. */
  readonly latest: (NodeStatus | undefined)[] = [];
  private lastRound: NodeStatus[] | undefined;
  /** For each member that owes an answer, how many polls it has let pass. */
  private readonly unanswered = new Map<string, number>();
  private polls = 0;

  constructor(
    private readonly topology: Topology,
    private readonly patienceMs: number,
    private readonly timer: HostTimer,
    private readonly watcher: Watcher,
  ) {}

  start(): void {
    this.timer.after(POLL_MS, () => {
      this.poll();
      this.start();
    });
  }

  heard(member: string, status?: NodeStatus): void {
    this.unanswered.delete(member);
    if (!status) return;
    this.latest[this.topology.nodes.indexOf(member)] = status;
    if (!this.isRoundComplete()) return;
    const round = [...this.latest] as NodeStatus[];
    this.watcher.round(round, this.lastRound !== undefined && isStalled(this.lastRound, round));
    this.lastRound = round;
  }

  /** Patience is counted in polls, so a launcher that was itself held up blames nobody. */
  private poll(): void {
    const { nodes, switches } = this.topology;
    for (const [member, polls] of this.unanswered) {
      this.unanswered.set(member, this.watcher.isExcused(member) ? 0 : polls + 1);
      if (polls * POLL_MS > this.patienceMs) return this.watcher.unresponsive(member);
    }
    const routers =
      ++this.polls % POLLS_PER_ROUTER_POLL === 0 ? switches.map(({ name }) => name) : [];
    const peek = [...addressesToPeekAt(this.latest), ...cellsToPeekAt(this.latest)];
    for (const member of [...(this.isRoundComplete() ? nodes : []), ...routers]) {
      if (this.unanswered.has(member)) continue;
      this.unanswered.set(member, 0);
      this.watcher.ask(member, peek);
    }
  }

  private isRoundComplete(): boolean {
    return !this.topology.nodes.some((node) => this.unanswered.has(node));
  }
}
