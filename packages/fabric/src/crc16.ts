const POLYNOMIAL = 0x1021;
const SLICES = 8;

/** Row k holds the CRC of each byte followed by k zero bytes, so that eight bytes fold at once. */
const TABLE = new Uint16Array(SLICES * 256);
for (let byte = 0; byte < 256; byte++) {
  let crc = byte << 8;
  for (let slice = 0; slice < SLICES; slice++) {
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? POLYNOMIAL : 0)) & 0xffff;
    TABLE[slice * 256 + byte] = crc;
  }
}

/**
 * The CCITT CRC-16 of the first `length` bytes. The Arctic manual gives only that name; starting
 * from 0xFFFF, top bit first and with no final inversion, is our reading of it.
 */
export function crc16(bytes: Uint8Array, length = bytes.length): number {
  let crc = 0xffff;
  let at = 0;
  for (; at + SLICES <= length; at += SLICES) {
    crc =
      TABLE[1792 + ((crc >> 8) ^ bytes[at]!)]! ^
      TABLE[1536 + ((crc & 0xff) ^ bytes[at + 1]!)]! ^
      TABLE[1280 + bytes[at + 2]!]! ^
      TABLE[1024 + bytes[at + 3]!]! ^
      TABLE[768 + bytes[at + 4]!]! ^
      TABLE[512 + bytes[at + 5]!]! ^
      TABLE[256 + bytes[at + 6]!]! ^
      TABLE[bytes[at + 7]!]!;
  }
  for (; at < length; at++) crc = ((crc << 8) & 0xffff) ^ TABLE[(crc >> 8) ^ bytes[at]!]!;
  return crc;
}
