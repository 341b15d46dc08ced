/** What the two service processors tell each other about a transfer, and what its packets hold. */
import { LINE_BYTES, Refusal } from '../core.ts';
import { bytesOf, wordsOf } from '../queues/formats.ts';

/** Who cuts the data into packets and who stores them: the hardware, or the service processors. */
export const DMA_METHODS = ['hardware', 'firmware-send', 'firmware'] as const;

/** A channel counts lines in 16 bits. */
const MOST_LINES = 2 ** 16 - 1;
export const PACKET_DATA_BYTES = 2 * LINE_BYTES;
const COMMAND_BYTES = 16;

/** A stretch of a node's pinned memory. Buffers are numbered in the order of their pinning. */
export interface Place {
  node: number;
  buffer: number;
  offset: number;
}

export interface Transfer {
  from: Place;
  to: Place;
  bytes: number;
  method: (typeof DMA_METHODS)[number];
}

/**
 *   initiator ── Start ─▶ source ── Setup ─▶ destination ── Go ─▶ source
 *   source ══ data ═▶ destination ── Done ─▶ initiator
 *
 * Either end may answer the initiator with `OutOfBounds` instead.
 */
export const Phase = { Start: 0, Setup: 1, Go: 2, Done: 3, OutOfBounds: 4 } as const;
export type Phase = (typeof Phase)[keyof typeof Phase];

export interface Notice extends Transfer {
  phase: Phase;
  /** With `Go`, the channel. With `OutOfBounds`, the size of the buffer. */
  value: number;
}

export const linesIn = (bytes: number): number => Math.ceil(bytes / LINE_BYTES);

export function checkTransfer({ from, to, bytes, method }: Transfer, nodes: number): void {
  const within = (value: number, least: number, end: number) =>
    Number.isInteger(value) && value >= least && value < end;
  if (!DMA_METHODS.includes(method))
    throw new Refusal(`a transfer's method is one of ${DMA_METHODS.join(', ')}, not ${method}`);
  for (const { node, offset } of [from, to]) {
    if (!within(node, 0, nodes)) throw new Refusal(`there is no node ${node}`);
    if (!within(offset / LINE_BYTES, 0, 2 ** 31 / LINE_BYTES))
      throw new Refusal(`a transfer must begin on a ${LINE_BYTES}-byte line, and not at ${offset}`);
  }
  if (!within(bytes, 1, MOST_LINES * LINE_BYTES + 1))
    throw new Refusal(`a transfer moves 1 to ${MOST_LINES * LINE_BYTES} bytes, not ${bytes}`);
}

export function encodeNotice({ phase, value, from, to, bytes, method }: Notice): Uint8Array {
  const place = ({ node, buffer, offset }: Place) => [(buffer << 16) | node, offset];
  const kind = (DMA_METHODS.indexOf(method) << 8) | phase;
  return bytesOf(Int32Array.of(kind, value, bytes, ...place(from), ...place(to)));
}

export function decodeNotice(bytes: Uint8Array): Notice {
  const words = wordsOf(bytes);
  const placeAt = (at: number) => ({
    node: words[at]! & 0xffff,
    buffer: words[at]! >>> 16,
    offset: words[at + 1]!,
  });
  return {
    phase: (words[0]! & 0xff) as Phase,
    method: DMA_METHODS[words[0]! >> 8]!,
    value: words[1]!,
    bytes: words[2]!,
    from: placeAt(3),
    to: placeAt(5),
  };
}

/** A packet says where it belongs, in the room of two bus commands, so packets may come in any order. */
export function dataPacket(channel: number, offset: number, data: Uint8Array): Uint8Array {
  const packet = Buffer.allocUnsafe(COMMAND_BYTES + data.length).fill(0, 0, COMMAND_BYTES);
  packet.writeInt32LE(channel, 0);
  packet.writeInt32LE(offset, 4);
  packet.set(data, COMMAND_BYTES);
  return packet;
}

export function readDataPacket(packet: Uint8Array) {
  const commands = new DataView(packet.buffer, packet.byteOffset, COMMAND_BYTES);
  return {
    channel: commands.getInt32(0, true),
    offset: commands.getInt32(4, true),
    data: packet.subarray(COMMAND_BYTES),
  };
}
