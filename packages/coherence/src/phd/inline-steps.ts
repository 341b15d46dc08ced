import type { Message } from '../message.ts';
import type { Controller, Demand, Host } from '../protocol.ts';
import { ProtocolError } from '../table.ts';

/** Far more than one event can set off, unless the tables are wrong. */
const MOST_STEPS = 100_000;

/**
 * Handles what a controller sends to its own node at once, in the order sent, at the price of a
 * handler each. One child of every directory is on the same node, so that is much of the traffic.
 */
export class InlineSteps<Saved> implements Controller<Saved> {
  private readonly inner: Controller<Saved>;
  private readonly local: Message[] = [];

  constructor(
    private readonly host: Host,
    create: (host: Host) => Controller<Saved>,
  ) {
    this.inner = create({
      ...host,
      send: (message) => {
        if (message.destination === host.node) this.local.push(message);
        else host.send(message);
      },
    });
  }

  get satisfied(): boolean {
    return this.inner.satisfied;
  }

  get failedOn(): number | undefined {
    return this.inner.failedOn;
  }

  get holdsBack(): boolean {
    return this.inner.holdsBack;
  }

  request(demand: Demand): number {
    const fetching = this.inner.request(demand);
    this.drain();
    return fetching;
  }

  release(): void {
    this.inner.release();
    this.drain();
  }

  displace(): void {
    this.inner.displace?.();
    this.drain();
  }

  /** Any message may lead on to this node's own leaf. */
  disturbsProcessor(): boolean {
    return true;
  }

  receive(message: Message): void {
    this.inner.receive(message);
    this.drain();
  }

  unfinished(): string[] {
    return this.inner.unfinished();
  }

  copies(): number[] {
    return this.inner.copies();
  }

  save(): Saved {
    return this.inner.save();
  }

  private drain(): void {
    for (let steps = 0, message; (message = this.local.shift()); steps++) {
      if (steps > MOST_STEPS)
        throw new ProtocolError(`messages about block ${message.block} go round within one node`);
      this.host.spend?.('handler', message.requester);
      this.inner.receive(message);
    }
  }
}
