import { Fifo } from '@floe/fabric';
import { ORDERING_SETS, type Arrival, type Message } from './message.ts';
import { SystemQueue } from './names.ts';

const isBroadcast = ({ queue }: Message) =>
  queue === SystemQueue.Coherence || queue === SystemQueue.Sequencer;

/**
 * Keeps a program's messages from overtaking ordered broadcasts, which nobody acknowledges. Without
 * it, a node could be told that a block had been written, and then read its own old copy.
 *
 * A marker goes ahead of a message whenever its sender has heard more broadcasts since the last. The
 * receiver holds what follows until it has heard as many.
 */
export class Fence {
  private heard = 0;
  private needed = 0;
  private readonly heardByStream = new Map<number, number>();
  private readonly held = new Fifo<{ arrival: Arrival; needed: number }>();

  constructor(private readonly pass: (arrival: Arrival) => void) {}

  /** The node has acted on one more broadcast. */
  advance(): void {
    this.heard++;
    this.release();
  }

  /** The marker differs from the message in nothing that decides the order of arrival. */
  markerFor(message: Message): Message | undefined {
    if (isBroadcast(message)) return undefined;
    const { destination, orderingSet, priority, ordered } = message;
    const stream = 4 * (destination * ORDERING_SETS + orderingSet) + 2 * priority + Number(ordered);
    if ((this.heardByStream.get(stream) ?? 0) === this.heard) return undefined;
    this.heardByStream.set(stream, this.heard);
    const bytes = Buffer.allocUnsafe(8);
    bytes.writeDoubleBE(this.heard);
    return { ...message, queue: SystemQueue.Fence, bytes };
  }

  receive(arrival: Arrival): void {
    const { message } = arrival;
    if (isBroadcast(message)) return this.pass(arrival);
    if (message.queue === SystemQueue.Fence) {
      this.needed = Math.max(this.needed, Buffer.from(message.bytes).readDoubleBE());
      return;
    }
    this.held.push({ arrival, needed: this.needed });
    this.release();
  }

  private release(): void {
    while ((this.held.at(0)?.needed ?? Infinity) <= this.heard)
      this.pass(this.held.shift()!.arrival);
  }
}
