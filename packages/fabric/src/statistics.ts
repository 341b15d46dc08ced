import { isCounted } from './control-word.ts';
import type { InputBuffer, OutputObserver } from './output.ts';
import { HIGH, type Priority } from './packet.ts';
import { modelledBytesOf, type Parcel } from './parcel.ts';

/** In the order of their addresses. */
export const STATISTICS = ['packets', 'priority', 'up', 'down', 'idle', 'wait'] as const;
export type Statistic = (typeof STATISTICS)[number];

/** The chip looks at each output every 192 cycles of 20 ns. */
export const SAMPLE_NS = 192 * 20;

export interface LinkClock {
  nowNs(): number;
  /** How long a byte occupies a link. */
  byteNs: number;
}

/**
 * The six statistics of one output.
 *
 * Nothing ticks. WAIT is the number of sampling instants that fell within stalls, so the clock is
 * read only as a stall begins or ends. IDLE is the instants that neither stalls nor bytes used up.
 */
export class Statistics implements OutputObserver {
  facesUp = false;
  private packets = 0;
  private priority = 0;
  private up = 0;
  private down = 0;
  private bytes = 0;
  private waited = 0;
  private stalledAtSample: number | undefined;
  private readonly firstSample: number;
  private readonly atClearing = { packets: 0, priority: 0, up: 0, down: 0, idle: 0, wait: 0 };

  constructor(
    private readonly chip: { readonly control: number },
    private readonly clock: LinkClock,
  ) {
    this.firstSample = this.sample();
  }

  sent(parcel: Parcel, priority: Priority, from: InputBuffer | undefined): void {
    this.bytes += modelledBytesOf(parcel);
    if (priority === HIGH) this.priority++;
    if (!isCounted(this.chip.control, priority)) return;
    this.packets++;
    // A packet that leaves on the side where it came in has turned round, and is neither.
    if (from?.facesUp === this.facesUp) return;
    if (this.facesUp) this.up++;
    else this.down++;
  }

  stalled(stalled: boolean): void {
    const sample = this.sample();
    this.waited = this.waitedBy(sample);
    this.stalledAtSample = stalled ? sample : undefined;
  }

  read(name: Statistic): number {
    return Math.max(0, this.total(name) - this.atClearing[name]);
  }

  clear(name: Statistic): void {
    this.atClearing[name] = this.total(name);
  }

  private total(name: Statistic): number {
    if (name !== 'idle' && name !== 'wait') return this[name];
    const sample = this.sample();
    const waited = this.waitedBy(sample);
    const busy = Math.floor((this.bytes * this.clock.byteNs) / SAMPLE_NS);
    return name === 'wait' ? waited : sample - this.firstSample - waited - busy;
  }

  private waitedBy(sample: number): number {
    return this.waited + sample - (this.stalledAtSample ?? sample);
  }

  private sample(): number {
    return Math.floor(this.clock.nowNs() / SAMPLE_NS);
  }
}
