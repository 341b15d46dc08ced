import type { Timer } from '@floe/niu';
import { faultSchema, type Fault } from './fault.ts';
import { isOutage, outagesOf, type Outages } from './outages.ts';

/** A fault and what became of it. Times count from the program's start, and are null if not reached. */
export interface FaultRecord extends Fault {
  count: number;
  beganMs: number | null;
  endedMs: number | null;
}

const recordOf = (fault: Fault): FaultRecord => ({
  ...fault,
  count: 0,
  beganMs: null,
  endedMs: null,
});

/** Turns faults on and off as their times and barriers come. */
export class FaultSchedule {
  readonly records: FaultRecord[];
  private readonly unplanned = new Set<FaultRecord>();
  private startMs = 0;
  private healed = false;

  constructor(
    faults: readonly Fault[],
    private readonly timer: Timer,
    private readonly changed: () => void,
  ) {
    this.records = faults.map(recordOf);
  }

  /** For each fault, whether it is in force. */
  get flags(): boolean[] {
    return this.records.map(
      ({ beganMs, endedMs }) => !this.healed && beganMs !== null && endedMs === null,
    );
  }

  get active(): FaultRecord[] {
    const { flags } = this;
    return this.records.filter((_record, index) => flags[index]);
  }

  /** The faults that `add` began, as a plan would give them. */
  get added(): Fault[] {
    return [...this.unplanned].map((record) => faultSchema.parse(record));
  }

  get outages(): Outages {
    return outagesOf(this.active);
  }

  get elapsedMs(): number {
    return Math.round((this.timer.nowMs() - this.startMs) * 1e6) / 1e6;
  }

  start(): void {
    this.startMs = this.timer.nowMs();
    this.trigger(undefined);
  }

  /** Sets off the faults that wait for this barrier or, given none, for the start. */
  trigger(barrier: number | undefined): void {
    const due = this.records.filter((record) => record.barrier === barrier);
    for (const record of due) {
      if (record.atMs) this.later(record.atMs, () => this.begin(record));
      else this.begin(record);
    }
    if (due.some(({ atMs }) => !atMs)) this.changed();
  }

  /** Begins a fault that was not planned. The members know only the plan, so it must be an engine's to inflict. */
  add(outage: Fault): void {
    const record = recordOf({ ...outage, atMs: Math.round(this.elapsedMs) });
    this.records.push(record);
    this.unplanned.add(record);
    this.begin(record);
    this.changed();
  }

  /** Ends some of the faults in force, ahead of their time. */
  lift(chosen: (fault: Fault) => boolean): void {
    const lifted = this.active.filter(chosen);
    for (const record of lifted) {
      record.endedMs = this.elapsedMs;
      if (this.unplanned.has(record)) record.forMs = Math.ceil(record.endedMs - record.beganMs!);
    }
    if (lifted.length > 0) this.changed();
  }

  /** Lifts every fault for good. */
  heal(): void {
    this.healed = true;
  }

  private begin(record: FaultRecord): void {
    record.beganMs = this.elapsedMs;
    if (isOutage(record)) record.count = 1;
    if (record.forMs !== undefined)
      this.later(record.forMs, () => (record.endedMs ??= this.elapsedMs));
  }

  private later(delayMs: number, change: () => void): void {
    this.timer.after(delayMs, () => {
      if (this.healed) return;
      change();
      this.changed();
    });
  }
}
