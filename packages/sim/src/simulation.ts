import { MAX_PACKET_BYTES, type Costs, type Timebase, type Timer } from '@floe/machine';
import { EventQueue } from './event-queue.ts';
import { TraceHash } from './trace-hash.ts';

/** A tick of the transport's timer lasts as long as this many uncontended full packets. */
const TICK_PACKETS = 100;

/** Modelled time on a virtual clock. Everything that contends for a resource queues for it. */
export class Simulation implements Timebase {
  readonly events = new EventQueue();
  readonly hash = new TraceHash();
  readonly timer: Timer;

  constructor({ network, hop, byte }: Costs) {
    const { events } = this;
    this.timer = {
      tickMs: (TICK_PACKETS * Math.max(network + hop + MAX_PACKET_BYTES * byte, 1000)) / 1e6,
      nowMs: () => events.nowNs / 1e6,
      after: (delayMs, action) => events.at(events.nowNs + delayMs * 1e6, action),
    };
  }

  accountOf(): number {
    return 0;
  }

  at(timeNs: number, action: (nowNs: number) => void): void {
    this.events.at(timeNs, action);
  }

  departure(_account: number, readyNs: number): number {
    return readyNs;
  }

  arrival(): number {
    return this.events.nowNs;
  }
}
