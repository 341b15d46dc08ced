import { DispatchCount } from '@floe/processor';
import type { Node } from '../node.ts';
import type { Profiler } from '../profile/profiler.ts';
import type { Report } from './control.ts';
import { niuCountersOf } from './node-engine.ts';
import { Window } from './window.ts';

export interface Instant {
  wallMs: number;
  modelledNs: number;
}

/**
 * What one node did in the measured region.
 *
 * A node also works for the others, so its NIU, controller and handlers are measured over the machine's
 * window, from the first start to the last stop. A processor that marks a region of its own is
 * measured over exactly that.
 */
export class Meter {
  private now: Instant = { wallMs: 0, modelledNs: 0 };
  private marked = false;
  private started = false;
  private readonly counters: Window<Record<string, number>>;
  private readonly ledger: Window<Record<string, number>>;
  private readonly machineTally: Window<Float64Array>;
  private readonly ownTally: Window<Float64Array>;
  private readonly ownTime: Window<{ wallMs: number; modelledNs: number }>;
  private readonly sentBytes: Window<Float64Array>;

  constructor(
    { counters, ledger, niu }: Node,
    tally: Float64Array,
    private readonly profiler: Profiler,
  ) {
    this.sentBytes = new Window(() => niu.transmitUnit.bytesTo.slice());
    this.counters = new Window(() => ({ ...counters, ...niuCountersOf(niu) }));
    this.ledger = new Window(() => ledger.read());
    this.machineTally = new Window(() => tally.slice());
    this.ownTally = new Window(() => tally.slice());
    this.ownTime = new Window(() => ({ ...this.now }));
  }

  machineWindow(action: 'reset' | 'open' | 'close'): void {
    this.counters[action]();
    this.ledger[action]();
    this.machineTally[action]();
    this.sentBytes[action]();
    if (!this.marked) this.profiler.window(action);
  }

  begin(now: Instant): void {
    this.ownWindow('reset', now);
  }

  mark(measuring: boolean, now: Instant): void {
    const opening = this.started ? 'open' : 'reset';
    this.ownWindow(measuring ? opening : 'close', now);
    this.profiler.window(measuring ? opening : 'close');
    this.started ||= measuring;
    this.marked = true;
  }

  end(now: Instant): void {
    this.profiler.window('close');
    this.ownWindow('close', now);
  }

  report(
    allocations: number[],
  ): Pick<Report, 'pid' | 'counters' | 'ledger' | 'processor' | 'profile'> {
    const { wallMs, modelledNs } = this.ownTime.value();
    const machineTally = this.machineTally.value();
    const tally = Array.from(this.marked ? this.ownTally.value() : machineTally);
    for (const at of Object.values(DispatchCount)) tally[at] = machineTally[at]!;
    const processor = { marked: this.marked, runMs: wallMs, modelledNs, tally };
    const profile = {
      ...this.profiler.report(),
      sentBytes: [...this.sentBytes.value()],
      allocations,
    };
    return {
      pid: process.pid,
      counters: this.counters.value(),
      ledger: this.ledger.value(),
      processor,
      profile,
    };
  }

  private ownWindow(action: 'reset' | 'open' | 'close', now: Instant): void {
    this.now = now;
    this.ownTally[action]();
    this.ownTime[action]();
  }
}
