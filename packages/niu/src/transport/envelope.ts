/**
 * The transport's part of a parcel's envelope, little-endian:
 *
 *    0 source (2)      2 ordering set, droppable and kind (4, 1 and 3 bits)    3 queue (1)
 *    4 sequence (4)    8 serial (4)     12 order (4)     16 message bytes (4)
 *   20 normal ack (4) 24 high ack (4)   28 sent at (8)   36 requester (2)
 *   38 CRC-32 of the packet and all of the above (4)
 *
 * Arctic's CRC-16 lets one damaged packet in 65,536 through, hence the second, end-to-end check.
 */
import { crc32 } from 'node:zlib';
import {
  ENVELOPE_BYTES,
  FABRIC_ENVELOPE_BYTES,
  HEADER_BYTES,
  hasGoodCrc,
  isPacketSize,
  markWeightless,
  MIN_PAYLOAD_BYTES,
  OVERHEAD_BYTES,
  packetBytesOf,
  sealPacket,
  type Header,
  type Parcel,
} from '@floe/fabric';

export const Kind = {
  /** A piece of a message that is delivered as soon as it is whole. */
  Data: 0,
  /** A piece of a message that also waits for the ordered messages sent before it. */
  OrderedData: 1,
  /** Asks what has arrived. */
  Probe: 2,
  /** Says what has arrived. */
  Report: 3,
  /** Tries another up-route. It has no serial, so overtaking the data makes nothing look lost. */
  Scout: 4,
  /** Comes back by the up-route that a scout took. */
  Echo: 5,
} as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

export interface Envelope {
  source: number;
  orderingSet: number;
  droppable: boolean;
  kind: Kind;
  queue: number;
  /** The packet's place in its stream. A packet that is sent again keeps it. */
  sequence: number;
  /** Counts transmissions on the stream, so a packet that is sent again gets a new one. */
  serial: number;
  order: number;
  messageBytes: number;
  /** For each priority, how many packets the source has had from the destination without a gap. */
  normalAck: number;
  highAck: number;
  sentNs: number;
  requester: number;
}

export function bareEnvelope(source: number, orderingSet: number, kind: Kind): Envelope {
  return {
    source,
    orderingSet,
    droppable: false,
    kind,
    queue: 0,
    sequence: 0,
    serial: 0,
    order: 0,
    messageBytes: 0,
    normalAck: 0,
    highAck: 0,
    sentNs: 0,
    requester: 0,
  };
}

const CHECKED_BYTES = ENVELOPE_BYTES - FABRIC_ENVELOPE_BYTES - 4;
const SLAB_BYTES = 64 * 1024;

/** Voyager pads a packet to a multiple of 8 bytes. */
export const packetBytesFor = (payloadBytes: number): number =>
  Math.max(MIN_PAYLOAD_BYTES, (payloadBytes + 7) & ~7) + OVERHEAD_BYTES;

/** Counters travel as their low 32 bits. This finds the whole one that lies nearest to `near`. */
export const unwrap = (low: number, near: number): number => near + ((low - near) | 0);

// Parcels are cut from slabs, and envelopes pass through one scratch view, because a buffer or a
// DataView of its own would cost more than all the other work on a packet.
let slab = new ArrayBuffer(SLAB_BYTES);
let slabUsed = 0;
const scratch = new Uint8Array(ENVELOPE_BYTES);
const fields = new DataView(scratch.buffer);

function allocate(bytes: number): Parcel {
  if (slabUsed + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  slabUsed += bytes;
  return new Uint8Array(slab, slabUsed - bytes, bytes);
}

const checksum = (parcel: Parcel): number =>
  crc32(new Uint8Array(parcel.buffer, parcel.byteOffset, packetBytesOf(parcel) + CHECKED_BYTES));

export function wrap(header: Header, payload: Uint8Array, envelope: Envelope): Parcel {
  const packetBytes = packetBytesFor(payload.length);
  const parcel = allocate(packetBytes + ENVELOPE_BYTES);
  parcel.set(payload, HEADER_BYTES);
  sealPacket(parcel, packetBytes, header);
  fields.setUint16(0, envelope.source, true);
  fields.setUint8(2, (envelope.orderingSet << 4) | (envelope.droppable ? 8 : 0) | envelope.kind);
  fields.setUint8(3, envelope.queue);
  fields.setUint32(4, envelope.sequence, true);
  fields.setUint32(8, envelope.serial, true);
  fields.setUint32(12, envelope.order, true);
  fields.setUint32(16, envelope.messageBytes, true);
  fields.setUint32(20, envelope.normalAck, true);
  fields.setUint32(24, envelope.highAck, true);
  fields.setFloat64(28, envelope.sentNs, true);
  fields.setUint16(36, envelope.requester, true);
  fields.setUint16(CHECKED_BYTES + 4, 0);
  parcel.set(scratch, packetBytes);
  const crc = checksum(parcel);
  for (let byte = 0; byte < 4; byte++)
    parcel[packetBytes + CHECKED_BYTES + byte] = crc >>> (8 * byte);
  if (envelope.kind >= Kind.Probe) markWeightless(parcel);
  return parcel;
}

/** Returns nothing if either check fails. */
export function open(parcel: Parcel): Envelope | undefined {
  const packetBytes = packetBytesOf(parcel);
  if (!isPacketSize(packetBytes) || !hasGoodCrc(parcel, packetBytes)) return undefined;
  for (let at = 0; at < ENVELOPE_BYTES; at++) scratch[at] = parcel[packetBytes + at]!;
  if (fields.getUint32(CHECKED_BYTES, true) !== checksum(parcel)) return undefined;
  return {
    source: fields.getUint16(0, true),
    orderingSet: fields.getUint8(2) >> 4,
    droppable: (fields.getUint8(2) & 8) !== 0,
    kind: (fields.getUint8(2) & 7) as Kind,
    queue: fields.getUint8(3),
    sequence: fields.getUint32(4, true),
    serial: fields.getUint32(8, true),
    order: fields.getUint32(12, true),
    messageBytes: fields.getUint32(16, true),
    normalAck: fields.getUint32(20, true),
    highAck: fields.getUint32(24, true),
    sentNs: fields.getFloat64(28, true),
    requester: fields.getUint16(36, true),
  };
}

/** The payload, with its padding. */
export const payloadOf = (parcel: Parcel): Uint8Array =>
  new Uint8Array(
    parcel.buffer,
    parcel.byteOffset + HEADER_BYTES,
    packetBytesOf(parcel) - OVERHEAD_BYTES,
  );
