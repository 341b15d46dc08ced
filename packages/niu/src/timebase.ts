/** The clock that time-outs and faults go by: the host's under one engine, modelled under the other. */
export interface Timer {
  /** A tick should outlast an ordinary round trip. */
  readonly tickMs: number;
  nowMs(): number;
  after(delayMs: number, action: () => void): void;
}

/** How one engine keeps modelled time for one node. */
export interface Timebase {
  readonly timer: Timer;
  /**
   * Whose queue a requester's work joins at a serial resource. Where all requesters share an
   * account they delay each other; where each has its own, contention is left out.
   */
  accountOf(requester: number): number;
  /** Runs `action` at that modelled time, or at once if the engine does not order by it. It is
   * told the time, which is later than asked if the node has been paused. */
  at(timeNs: number, action: (nowNs: number) => void): void;
  /** When a message that is ready at `readyNs` starts on the link. */
  departure(account: number, readyNs: number, wireBytes: number): number;
  /** When the message that has just been received was whole at this node. */
  arrival(account: number, sentNs: number, wireBytes: number, switches: number): number;
}

/** Something that does one job at a time, in modelled time. */
export class SerialResource {
  private readonly freeAtNs: Float64Array;

  constructor(accounts: number) {
    this.freeAtNs = new Float64Array(accounts);
  }

  freeAt(account: number): number {
    return this.freeAtNs[account]!;
  }

  /** Returns when the job ends. */
  occupy(account: number, readyNs: number, durationNs: number): number {
    return (this.freeAtNs[account] = Math.max(this.freeAt(account), readyNs) + durationNs);
  }
}
