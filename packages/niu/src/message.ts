import { MAX_PACKET_BYTES, MAX_PAYLOAD_BYTES, type Priority } from '@floe/fabric';
import { packetBytesFor } from './transport/envelope.ts';

export const MAX_MESSAGE_BYTES = 1024 * 1024;
export const ORDERING_SETS = 16;

/** A message of any size, from one node's NIU to a receive queue in another's. */
export interface Message {
  source: number;
  destination: number;
  queue: number;
  priority: Priority;
  /** Messages of one set and priority keep to one route between two nodes, and so stay in order. */
  orderingSet: number;
  /** The ordered messages of a set arrive as one sequence, whatever their priorities. */
  ordered: boolean;
  /** Whether a full receive queue may drop it. */
  droppable: boolean;
  /** The node whose processor this message works for. */
  requester: number;
  bytes: Uint8Array;
}

/** A message, and the modelled time from which the receiving node has it. */
export interface Arrival {
  message: Message;
  arrivalNs: number;
  /** If it came over the network. */
  sentNs?: number;
  uproute?: number;
}

export const packetsFor = (messageBytes: number): number =>
  Math.max(1, Math.ceil(messageBytes / MAX_PAYLOAD_BYTES));

/** What a message's packets add up to, with their headers and padding. */
export function wireBytesFor(messageBytes: number): number {
  const full = packetsFor(messageBytes) - 1;
  return full * MAX_PACKET_BYTES + packetBytesFor(messageBytes - full * MAX_PAYLOAD_BYTES);
}
