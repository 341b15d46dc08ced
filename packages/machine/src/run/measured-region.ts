import type { Command } from './control.ts';

/**
 * Keeps the machine's window open while any node is measuring. Until one starts, all count as
 * measuring, so a program that marks nothing is measured whole.
 */
export class MeasuredRegion {
  private readonly measuring: Set<string>;
  private started = false;
  private answersDue = 0;
  private waiting: (() => void)[] = [];

  /** `broadcast` returns how many members it told. */
  constructor(
    nodes: readonly string[],
    private readonly broadcast: (command: Command) => number,
  ) {
    this.measuring = new Set(nodes);
  }

  start(node: string): void {
    if (!this.started) this.measuring.clear();
    if (this.measuring.size === 0) this.tell(this.started ? 'open' : 'reset');
    this.started = true;
    this.measuring.add(node);
  }

  stop(node: string): void {
    if (this.measuring.delete(node) && this.measuring.size === 0) this.tell('close');
  }

  /** Runs `then` once every member's window is as it should be. */
  whenSettled(then: () => void): void {
    if (this.answersDue === 0) then();
    else this.waiting.push(then);
  }

  answered(): void {
    if (--this.answersDue > 0) return;
    const due = this.waiting;
    this.waiting = [];
    for (const then of due) then();
  }

  private tell(action: 'reset' | 'open' | 'close'): void {
    this.answersDue += this.broadcast({ kind: 'window', action });
  }
}
