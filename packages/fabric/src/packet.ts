/**
 * The Arctic packet, in big-endian half words. The manual's drawing is lost, so the bit positions
 * are our reconstruction.
 *
 *   0      long (1) | high priority (1) | up-route (14)
 *   1      down-route: the destination's physical address (16)
 *   2      partition (11) | length of the whole packet in 32-bit words (5)
 *   3…     payload: 8 to 88 bytes, a multiple of 4
 *   last   CRC-16 of all that comes before
 *
 * Routers read single fields in place and never build an object for a packet.
 */
import { crc16 } from './crc16.ts';

export const HEADER_BYTES = 6;
export const OVERHEAD_BYTES = HEADER_BYTES + 2;
export const MIN_PAYLOAD_BYTES = 8;
export const MAX_PAYLOAD_BYTES = 88;
export const MIN_PACKET_BYTES = MIN_PAYLOAD_BYTES + OVERHEAD_BYTES;
export const MAX_PACKET_BYTES = MAX_PAYLOAD_BYTES + OVERHEAD_BYTES;

const LONGEST_SHORT_PACKET_WORDS = 12;

export const NORMAL = 0;
export const HIGH = 1;
export type Priority = typeof NORMAL | typeof HIGH;

export interface Header {
  priority: Priority;
  uproute: number;
  destination: number;
  partition: number;
}

export interface Packet extends Header {
  payload: Uint8Array;
}

export const priorityOf = (packet: Uint8Array): Priority => (packet[0]! & 0x40 ? HIGH : NORMAL);
export const uprouteOf = (packet: Uint8Array): number => ((packet[0]! & 0x3f) << 8) | packet[1]!;
export const destinationOf = (packet: Uint8Array): number => (packet[2]! << 8) | packet[3]!;
export const statedBytesOf = (packet: Uint8Array): number => (packet[5]! & 0x1f) * 4;

export function isPacketSize(bytes: number): boolean {
  return bytes >= MIN_PACKET_BYTES && bytes <= MAX_PACKET_BYTES && bytes % 4 === 0;
}

/** A packet followed by its own CRC always sums to zero. */
export const hasGoodCrc = (packet: Uint8Array, bytes: number): boolean =>
  crc16(packet, bytes) === 0;

/** Writes the header and the CRC round a payload that is already in place. */
export function sealPacket(packet: Uint8Array, bytes: number, header: Header): void {
  const words = bytes / 4;
  const long = words > LONGEST_SHORT_PACKET_WORDS ? 0x80 : 0;
  packet[0] = long | (header.priority << 6) | ((header.uproute >> 8) & 0x3f);
  packet[1] = header.uproute;
  packet[2] = header.destination >> 8;
  packet[3] = header.destination;
  packet[4] = header.partition >> 3;
  packet[5] = (header.partition << 5) | words;
  const crc = crc16(packet, bytes - 2);
  packet[bytes - 2] = crc >> 8;
  packet[bytes - 1] = crc;
}

export function encodePacket(fields: Packet): Uint8Array {
  const bytes = fields.payload.length + OVERHEAD_BYTES;
  if (!isPacketSize(bytes)) {
    throw new RangeError(
      `a payload is ${MIN_PAYLOAD_BYTES} to ${MAX_PAYLOAD_BYTES} bytes and a multiple of 4, ` +
        `not ${fields.payload.length}`,
    );
  }
  const packet = new Uint8Array(bytes);
  packet.set(fields.payload, HEADER_BYTES);
  sealPacket(packet, bytes, fields);
  return packet;
}

/** Returns nothing for a packet whose length or CRC is wrong. */
export function decodePacket(packet: Uint8Array): Packet | undefined {
  const bytes = packet.length;
  if (!isPacketSize(bytes) || statedBytesOf(packet) !== bytes || !hasGoodCrc(packet, bytes)) {
    return undefined;
  }
  return {
    priority: priorityOf(packet),
    uproute: uprouteOf(packet),
    destination: destinationOf(packet),
    partition: (packet[4]! << 3) | (packet[5]! >> 5),
    payload: packet.subarray(HEADER_BYTES, bytes - 2),
  };
}
