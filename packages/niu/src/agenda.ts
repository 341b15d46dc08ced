import { Fifo } from '@floe/fabric';
import type { Timebase } from './timebase.ts';

export type Step = (nowNs: number) => void;

/**
 * Runs the steps of an NIU's functional units, each to its end before the next begins.
 *
 * Ask for a step at the time that its own message gives. An engine that orders by modelled time
 * puts off what cannot happen that early, and the other runs it at once at the time asked for.
 */
export class Agenda {
  private scheduled = 0;
  private running = false;
  private readonly due = new Fifo<{ step: Step; nowNs: number }>();

  constructor(
    private readonly timebase: Timebase,
    private readonly afterEach: Step,
  ) {}

  get idle(): boolean {
    return this.scheduled === 0;
  }

  at(timeNs: number, step: Step): void {
    this.scheduled++;
    this.timebase.at(timeNs, (nowNs) => {
      this.due.push({ step, nowNs });
      if (!this.running) this.runAll();
    });
  }

  private runAll(): void {
    this.running = true;
    for (let next; (next = this.due.shift());) {
      next.step(next.nowNs);
      this.afterEach(next.nowNs);
      this.scheduled--;
    }
    this.running = false;
  }
}
