import { crc32 } from 'node:zlib';
import { FABRIC_ENVELOPE_BYTES, type Parcel } from '@floe/fabric';

/** The CRC-32 of any bytes that are followed by their own CRC-32, little-endian. */
const RESIDUE = 0x2144df1c;

/**
 * Whether a parcel would pass the NIU's end-to-end check. The transport ends its part of the
 * envelope with a CRC-32 of all that comes before, so a router can check it knowing nothing else.
 */
export const passesEndToEndCheck = (parcel: Parcel): boolean =>
  crc32(parcel.subarray(0, -FABRIC_ENVELOPE_BYTES)) === RESIDUE;
