/**
 * The PaRC packet, which is always twelve 16-bit words.
 *
 *   0      start of packet (1) | circuit-switched (1) | route (14)
 *   1…     data: 9, 10 or 11 words
 *   last   2, 1 or 0 words of the CRC-32 of all that comes before, high half first
 */
export type ParcPacket = Uint16Array;

/** How many of a packet's words are given to its CRC. */
export type CheckWords = 0 | 1 | 2;

const PACKET_WORDS = 12;
export const PARC_PACKET_BYTES = 2 * PACKET_WORDS;

const START = 0x8000;
const CIRCUIT_SWITCHED = 0x4000;
const ROUTES = 2 ** 14;

/** x³² + x²³ + x²¹ + x¹¹ + x² + 1, which is not Ethernet's. */
const POLYNOMIAL = 0x00a00805;

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? POLYNOMIAL : 0);
  return crc;
});

/** Adds a byte to a CRC that began as 0. Top bit first, with no final inversion, is our reading. */
export const foldCrc = (crc: number, byte: number): number =>
  (crc << 8) ^ TABLE[(crc >>> 24) ^ byte]!;

function crcOf(packet: ParcPacket, words: number): number {
  let crc = 0;
  for (let at = 0; at < words; at++) {
    crc = foldCrc(foldCrc(crc, packet[at]! >> 8), packet[at]! & 0xff);
  }
  return crc;
}

export function writeCheck(packet: ParcPacket, checkWords: CheckWords): void {
  const covered = PACKET_WORDS - checkWords;
  const crc = crcOf(packet, covered);
  if (checkWords > 0) packet[covered] = crc >>> 16;
  if (checkWords > 1) packet[covered + 1] = crc;
}

export function hasGoodCheck(packet: ParcPacket, checkWords: CheckWords = 2): boolean {
  if (checkWords === 0) return true;
  const covered = PACKET_WORDS - checkWords;
  const crc = crcOf(packet, covered);
  return (
    packet[covered] === crc >>> 16 && (checkWords === 1 || packet[covered + 1] === (crc & 0xffff))
  );
}

export const isCircuitSwitched = (packet: ParcPacket): boolean =>
  (packet[0]! & CIRCUIT_SWITCHED) !== 0;
export const routeOf = (packet: ParcPacket): number => packet[0]! % ROUTES;

interface Fields {
  route: number;
  /** Where chips do not allow circuit switching, this is a fifteenth bit of the route. */
  circuitSwitched?: boolean;
  /** Zeros fill what is left. */
  data?: ArrayLike<number>;
}

export function encodeParcPacket(
  { route, circuitSwitched = false, data = [] }: Fields,
  checkWords: CheckWords = 2,
): ParcPacket {
  const room = PACKET_WORDS - 1 - checkWords;
  if (data.length > room)
    throw new RangeError(`a packet holds ${room} words of data, not ${data.length}`);
  if (!Number.isInteger(route) || route < 0 || route >= ROUTES)
    throw new RangeError(`a route is 0 to ${ROUTES - 1}, not ${route}`);
  const packet = new Uint16Array(PACKET_WORDS);
  packet[0] = START | (circuitSwitched ? CIRCUIT_SWITCHED : 0) | route;
  packet.set(data, 1);
  writeCheck(packet, checkWords);
  return packet;
}
