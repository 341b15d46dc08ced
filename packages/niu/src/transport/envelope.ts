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
import { crc32 } from './crc32.ts';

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

// Parcels are cut from slabs, and their fields are read a byte at a time, because a buffer or a
// DataView of its own would cost more than all the other work on a packet.
let slab = new ArrayBuffer(SLAB_BYTES);
let fields = new DataView(slab);
let slabUsed = 0;
const time = new DataView(new ArrayBuffer(8));

const halfWordAt = (bytes: Uint8Array, at: number): number => bytes[at]! | (bytes[at + 1]! << 8);
const wordAt = (bytes: Uint8Array, at: number): number =>
  bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24);

function allocate(bytes: number): Parcel {
  if (slabUsed + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    fields = new DataView(slab);
    slabUsed = 0;
  }
  slabUsed += bytes;
  return new Uint8Array(slab, slabUsed - bytes, bytes);
}

export function wrap(header: Header, payload: Uint8Array, envelope: Envelope): Parcel {
  const packetBytes = packetBytesFor(payload.length);
  const parcel = allocate(packetBytes + ENVELOPE_BYTES);
  parcel.set(payload, HEADER_BYTES);
  sealPacket(parcel, packetBytes, header);
  const at = slabUsed - ENVELOPE_BYTES;
  fields.setUint16(at, envelope.source, true);
  fields.setUint8(
    at + 2,
    (envelope.orderingSet << 4) | (envelope.droppable ? 8 : 0) | envelope.kind,
  );
  fields.setUint8(at + 3, envelope.queue);
  fields.setUint32(at + 4, envelope.sequence, true);
  fields.setUint32(at + 8, envelope.serial, true);
  fields.setUint32(at + 12, envelope.order, true);
  fields.setUint32(at + 16, envelope.messageBytes, true);
  fields.setUint32(at + 20, envelope.normalAck, true);
  fields.setUint32(at + 24, envelope.highAck, true);
  fields.setFloat64(at + 28, envelope.sentNs, true);
  fields.setUint16(at + 36, envelope.requester, true);
  fields.setInt32(at + CHECKED_BYTES, crc32(parcel, packetBytes + CHECKED_BYTES), true);
  if (envelope.kind >= Kind.Probe) markWeightless(parcel);
  return parcel;
}

/** Returns nothing if either check fails. */
export function open(parcel: Parcel): Envelope | undefined {
  const at = packetBytesOf(parcel);
  if (!isPacketSize(at) || !hasGoodCrc(parcel, at)) return undefined;
  if (wordAt(parcel, at + CHECKED_BYTES) !== crc32(parcel, at + CHECKED_BYTES)) return undefined;
  const flags = parcel[at + 2]!;
  time.setInt32(0, wordAt(parcel, at + 28), true);
  time.setInt32(4, wordAt(parcel, at + 32), true);
  return {
    source: halfWordAt(parcel, at),
    orderingSet: flags >> 4,
    droppable: (flags & 8) !== 0,
    kind: (flags & 7) as Kind,
    queue: parcel[at + 3]!,
    sequence: wordAt(parcel, at + 4) >>> 0,
    serial: wordAt(parcel, at + 8) >>> 0,
    order: wordAt(parcel, at + 12) >>> 0,
    messageBytes: wordAt(parcel, at + 16) >>> 0,
    normalAck: wordAt(parcel, at + 20) >>> 0,
    highAck: wordAt(parcel, at + 24) >>> 0,
    sentNs: time.getFloat64(0, true),
    requester: halfWordAt(parcel, at + 36),
  };
}

/** The start of the payload, or all of it with its padding. */
export const payloadOf = (
  parcel: Parcel,
  bytes = packetBytesOf(parcel) - OVERHEAD_BYTES,
): Uint8Array => parcel.subarray(HEADER_BYTES, HEADER_BYTES + bytes);
