import { MAX_PACKET_BYTES, MAX_PAYLOAD_BYTES, type Priority } from '@floe/fabric';
import { packetBytesFor } from './envelope.ts';

export const MAX_MESSAGE_BYTES = 1024 * 1024;

/** A message of any size, from one node's NIU to a receive queue in another's. */
export interface Message {
  source: number;
  destination: number;
  queue: number;
  priority: Priority;
  /** Ordered messages between two nodes arrive as one sequence, whatever their priorities. */
  ordered: boolean;
  /** The node whose processor this message works for. */
  requester: number;
  bytes: Uint8Array;
}

export const packetsFor = (messageBytes: number): number =>
  Math.max(1, Math.ceil(messageBytes / MAX_PAYLOAD_BYTES));

/** What a message's packets add up to, with their headers and padding. */
export function wireBytesFor(messageBytes: number): number {
  const full = packetsFor(messageBytes) - 1;
  return full * MAX_PACKET_BYTES + packetBytesFor(messageBytes - full * MAX_PAYLOAD_BYTES);
}
