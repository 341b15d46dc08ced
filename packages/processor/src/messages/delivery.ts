import type { MessageCosts } from './costs.ts';

export const DELIVERIES = ['poll', 'interrupt', 'fast'] as const;
export type Delivery = (typeof DELIVERIES)[number];

/** How a processor comes to know of an active message, and what that costs it. */
export class DeliveryModel {
  /** For each handler, and for each poll that finds nothing. */
  readonly overheadNs: number;
  private readonly intervalNs: number;

  constructor(delivery: Delivery, costs: MessageCosts) {
    const { pollNs, interruptNs, fastInterruptNs } = costs;
    this.overheadNs = { poll: pollNs, interrupt: interruptNs, fast: fastInterruptNs }[delivery];
    this.intervalNs = delivery === 'poll' ? costs.pollIntervalNs : 0;
  }

  /** When the handler begins, if the processor could not have turned to it before `freeNs`. */
  startNs(arrivalNs: number, freeNs: number): number {
    const { intervalNs } = this;
    const noticedNs = intervalNs > 0 ? Math.ceil(arrivalNs / intervalNs) * intervalNs : arrivalNs;
    return Math.max(noticedNs, freeNs) + this.overheadNs;
  }

  /** How many polls there have been by then. */
  pollsBy(timeNs: number): number {
    return this.intervalNs > 0 ? Math.floor(timeNs / this.intervalNs) : 0;
  }
}
