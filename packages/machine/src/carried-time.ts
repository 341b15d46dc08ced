import { MIN_PACKET_BYTES } from '@floe/fabric';
import { SerialResource, type Timebase, type Timer } from '@floe/niu';
import type { Costs } from './costs.ts';

/**
 * Modelled time for an engine in which events happen in whatever order the host gives them.
 *
 * A transaction carries its requester's time and adds the cost of each step. A home or link with a
 * single clock would follow whichever node the host ran last, so each keeps one per requester: a
 * processor's own messages queue behind each other, but contention between processors is left out.
 */
export class CarriedTime implements Timebase {
  private readonly linkOut: SerialResource;
  private readonly linkIn: SerialResource;

  constructor(
    nodes: number,
    private readonly costs: Costs,
    readonly timer: Timer,
  ) {
    this.linkOut = new SerialResource(nodes);
    this.linkIn = new SerialResource(nodes);
  }

  accountOf(requester: number): number {
    return requester;
  }

  at(timeNs: number, action: (nowNs: number) => void): void {
    action(timeNs);
  }

  departure(account: number, readyNs: number, wireBytes: number): number {
    const busyNs = wireBytes * this.costs.byte;
    return this.linkOut.occupy(account, readyNs, busyNs) - busyNs;
  }

  /** Switches cut through, so a message pays for its length once, however far it goes. */
  arrival(account: number, sentNs: number, wireBytes: number, switches: number): number {
    const { network, hop, byte } = this.costs;
    const headNs = sentNs + network + hop * (switches - 1);
    return this.linkIn.occupy(account, headNs, wireBytes * byte) - MIN_PACKET_BYTES * byte;
  }
}
