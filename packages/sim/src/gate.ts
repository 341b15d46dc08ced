import type { Port, Timebase, Timer } from '@floe/machine';

/** Lets a simulated node be paused: all that would happen to it waits, in order, until it continues. */
export class Gate {
  readonly timebase: Timebase;
  private held: (() => void)[] | undefined;

  constructor(inner: Timebase, nowNs: () => number) {
    const timer: Timer = {
      tickMs: inner.timer.tickMs,
      nowMs: () => inner.timer.nowMs(),
      after: (delayMs, action) => inner.timer.after(delayMs, () => this.pass(action)),
    };
    this.timebase = {
      timer,
      accountOf: inner.accountOf.bind(inner),
      departure: inner.departure.bind(inner),
      arrival: inner.arrival.bind(inner),
      at: (timeNs, action) => inner.at(timeNs, () => this.pass(() => action(nowNs()))),
    };
  }

  guard(port: Port): Port {
    return {
      attach: (wire) => this.pass(() => port.attach(wire)),
      detach: () => this.pass(() => port.detach()),
      receive: (parcel) => this.pass(() => port.receive(parcel)),
      receiveCredits: (count) => this.pass(() => port.receiveCredits(count)),
      resume: () => this.pass(() => port.resume()),
    };
  }

  setPaused(paused: boolean): void {
    const { held = [] } = this;
    this.held = paused ? held : undefined;
    if (!paused) for (const action of held) action();
  }

  private pass(action: () => void): void {
    if (this.held) this.held.push(action);
    else action();
  }
}
