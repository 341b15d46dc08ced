/**
 * Totally ordered broadcast on a network that has only order per pair. Every sender hands its
 * message to one node, the sequencer, which passes it on to all, the sender included. The transport
 * keeps each pair's messages in order, so every node hears the sequencer's order and no other.
 */
import type { Message, MessageCodec } from '@floe/coherence';
import { HIGH, NORMAL, type Priority } from '@floe/fabric';
import { OrderingSet, SystemQueue, type Niu } from '@floe/niu';

const SEQUENCER = 0;
/** The source and destination that the protocol gave, since no leg of the journey has both. */
const ADDRESS_BYTES = 4;

const destinationIn = (bytes: Uint8Array) => (bytes[2]! << 8) | bytes[3]!;

export class OrderedBroadcast {
  constructor(
    private readonly niu: Niu,
    private readonly codec: MessageCodec,
  ) {
    if (niu.node === SEQUENCER) installSequencer(niu, codec);
  }

  send(message: Message): void {
    const body = this.codec.encode(message);
    const bytes = Buffer.allocUnsafe(ADDRESS_BYTES + body.length);
    bytes.writeUInt16BE(message.source, 0);
    bytes.writeUInt16BE(message.destination, 2);
    bytes.set(body, ADDRESS_BYTES);
    const submission = leg(this.niu.node, SEQUENCER, SystemQueue.Sequencer, NORMAL);
    this.niu.send({ ...submission, requester: message.requester, bytes });
  }

  /** Reads what the sequencer has put in a node's coherence queue. */
  decode(bytes: Uint8Array): Message {
    const source = (bytes[0]! << 8) | bytes[1]!;
    return this.codec.decode(bytes.subarray(ADDRESS_BYTES), source, destinationIn(bytes));
  }
}

/**
 * The sequencer is firmware with a queue of its own, so it never waits for its node's processor.
 * Like a bus, it waits for the slowest listener, which bounds the backlog of one that is paused.
 */
function installSequencer(niu: Niu, codec: MessageCodec): void {
  const listeners = Array.from({ length: niu.nodes }, (_, node) =>
    leg(SEQUENCER, node, SystemQueue.Coherence, HIGH),
  );
  niu.eased = () => niu.serviceProcessor.dispatch();
  niu.serviceProcessor.install(SystemQueue.Sequencer, {
    accepts: () => !listeners.some((listener) => niu.transport.isCongested(listener)),
    handle({ bytes, requester }) {
      const addressee = destinationIn(bytes);
      const dataAt = ADDRESS_BYTES + codec.dataOffsetIn(bytes.subarray(ADDRESS_BYTES));
      const header = bytes.subarray(0, dataAt);
      for (const listener of listeners) {
        const heard = listener.destination === addressee ? bytes : header;
        niu.send({ ...listener, requester, bytes: heard });
      }
    },
  });
}

/** Requests and replies are one stream, so a priority goes with the direction and not the role. */
const leg = (source: number, destination: number, queue: number, priority: Priority) => ({
  source,
  destination,
  queue,
  priority,
  orderingSet: OrderingSet.System,
  ordered: true,
  droppable: false,
});
