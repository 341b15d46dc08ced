import type { Priority } from '@floe/fabric';

/** The most packets of one stream that may be unacknowledged. */
export const WINDOW = 2048;

/** How many of them one report has room to speak of. */
const SPAN = 640;
const BITMAP_AT = 5;

/**
 * The payload of a selective acknowledgement: the priority of the stream (1 byte), the last serial
 * seen on it (4), and a bit for each packet from the first gap on.
 */
export interface Report {
  priority: Priority;
  lastSerial: number;
  /** Whether the packet this far past the first gap is known not to have arrived. */
  lacks(offset: number): boolean;
}

export function encodeReport(
  priority: Priority,
  lastSerial: number,
  arrived: number[],
): Uint8Array {
  const offsets = arrived.filter((offset) => offset < SPAN);
  const payload = Buffer.alloc(BITMAP_AT + (Math.max(-1, ...offsets) >> 3) + 1);
  payload[0] = priority;
  payload.writeUInt32LE(lastSerial >>> 0, 1);
  for (const offset of offsets) payload[BITMAP_AT + (offset >> 3)]! |= 1 << (offset & 7);
  return payload;
}

export function decodeReport(payload: Uint8Array): Report {
  return {
    priority: (payload[0]! & 1) as Priority,
    lastSerial: payload[1]! | (payload[2]! << 8) | (payload[3]! << 16) | (payload[4]! << 24),
    lacks: (offset) =>
      offset < SPAN && ((payload[BITMAP_AT + (offset >> 3)] ?? 0) & (1 << (offset & 7))) === 0,
  };
}
