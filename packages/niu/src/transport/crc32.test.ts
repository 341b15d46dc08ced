import { crc32 as zlibCrc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { crc32 } from './crc32.ts';

test("the CRC-32 of any first bytes is zlib's", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 140, size: 'max' }), fc.nat(), (bytes, pick) => {
      const length = pick % (bytes.length + 1);
      expect(crc32(bytes, length) >>> 0).toBe(zlibCrc32(bytes.subarray(0, length)));
    }),
  );
});
