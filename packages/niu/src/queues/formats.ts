/**
 * What Basic and Express messages hold, and how much room they take. The thesis's drawings are
 * lost, so the layouts are ours.
 *
 *   Basic     1 to 22 words, and then any TagOn data
 *   Express   a word, a second that holds the 5-bit tag, and then any TagOn data
 */
import { MAX_PAYLOAD_BYTES } from '@floe/fabric';
import { LINE_BYTES, Refusal } from '../core.ts';
import type { QueueKind } from '../names.ts';

export const MAX_TAG_ON_BYTES = 80;
export const MAX_LINES = 3;
const EXPRESS_BYTES = 8;
const BASIC_HEADER_BYTES = 8;

/** How many units of a ring a message takes: entries for Express, and lines for Basic. */
export const unitsFor = (kind: QueueKind, bytes: Uint8Array): number =>
  kind === 'express' ? 1 : Math.ceil((BASIC_HEADER_BYTES + bytes.length) / LINE_BYTES);

/** TagOn data comes in two sizes: up to 48 bytes, and up to 80. */
export const tagOnLinesFor = (bytes: number): number => (bytes <= 48 ? 2 : 3);

export const bytesOf = (words: Int32Array): Uint8Array =>
  new Uint8Array(words.buffer, words.byteOffset, words.byteLength);

export const wordsOf = (bytes: Uint8Array): Int32Array =>
  new Int32Array(new Uint8Array(bytes).buffer);

export function checkSize(bytes: number, tagOnBytes: number): void {
  const words = (bytes + tagOnBytes) / 4;
  if (bytes === 0 || bytes + tagOnBytes > MAX_PAYLOAD_BYTES)
    throw new Refusal(`a message holds 1 to ${MAX_PAYLOAD_BYTES / 4} words in all, not ${words}`);
  if (tagOnBytes > MAX_TAG_ON_BYTES)
    throw new Refusal(`TagOn data is at most ${MAX_TAG_ON_BYTES} bytes, not ${tagOnBytes}`);
}

/** Express and its TagOn data part company on arrival. A Basic message stays whole. */
export function split(kind: QueueKind, bytes: Uint8Array): [Uint8Array, Uint8Array | undefined] {
  if (kind === 'basic' || bytes.length === EXPRESS_BYTES) return [bytes, undefined];
  return [bytes.subarray(0, EXPRESS_BYTES), bytes.subarray(EXPRESS_BYTES)];
}
