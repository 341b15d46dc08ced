const POLYNOMIAL = 0xedb88320;
const SLICES = 8;

/** Row k holds the CRC of each byte followed by k zero bytes, so that eight bytes fold at once. */
const TABLE = new Int32Array(SLICES * 256);
for (let byte = 0; byte < 256; byte++) {
  let crc = byte;
  for (let slice = 0; slice < SLICES; slice++) {
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    TABLE[slice * 256 + byte] = crc;
  }
}

/**
 * zlib's CRC-32 of the first `length` bytes, as a signed word. For as few bytes as a parcel has,
 * calling zlib itself takes twice as long.
 */
export function crc32(bytes: Uint8Array, length: number): number {
  let crc = -1;
  let at = 0;
  for (; at + SLICES <= length; at += SLICES) {
    crc =
      TABLE[1792 + ((crc ^ bytes[at]!) & 0xff)]! ^
      TABLE[1536 + (((crc >> 8) ^ bytes[at + 1]!) & 0xff)]! ^
      TABLE[1280 + (((crc >> 16) ^ bytes[at + 2]!) & 0xff)]! ^
      TABLE[1024 + ((crc >>> 24) ^ bytes[at + 3]!)]! ^
      TABLE[768 + bytes[at + 4]!]! ^
      TABLE[512 + bytes[at + 5]!]! ^
      TABLE[256 + bytes[at + 6]!]! ^
      TABLE[bytes[at + 7]!]!;
  }
  for (; at < length; at++) crc = (crc >>> 8) ^ TABLE[(crc ^ bytes[at]!) & 0xff]!;
  return ~crc;
}
