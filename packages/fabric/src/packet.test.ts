import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { crc16 } from './crc16.ts';
import { decodePacket, encodePacket, HIGH, NORMAL } from './packet.ts';

const hex = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase().match(/.{4}/g).join(' ');
const counting = (length, first = 0) => Uint8Array.from({ length }, (_, i) => first + i);
const carrying = (payload) =>
  encodePacket({ priority: NORMAL, uproute: 2, destination: 6, partition: 0, payload });

test('the CRC gives the standard check value', () => {
  expect(crc16(Buffer.from('123456789'))).toBe(0x29b1);
});

test('the CRC of any bytes is that of a shift register', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 96, size: 'max' }), (bytes) => {
      let register = 0xffff;
      for (const byte of bytes)
        for (let bit = 7; bit >= 0; bit--)
          register =
            ((register << 1) & 0xffff) ^ ((register >> 15) ^ ((byte >> bit) & 1) ? 0x1021 : 0);
      expect(crc16(bytes)).toBe(register);
    }),
  );
});

test('the smallest packet is 16 bytes', () => {
  expect(hex(carrying(counting(8, 1)))).toBe('0002 0006 0004 0102 0304 0506 0708 381B');
});

test('the largest packet is 96 bytes', () => {
  const fields = { priority: HIGH, uproute: 0x15, destination: 42, partition: 3 };
  const packet = encodePacket({ ...fields, payload: counting(88) });
  expect(packet).toHaveLength(96);
  expect(hex(packet)).toMatch(/^C015 002A 0078 0001 .* 5657 39A9$/);
});

test('the long bit is set above 384 bits', () => {
  expect(carrying(counting(40))[0] >> 7).toBe(0);
  expect(carrying(counting(44))[0] >> 7).toBe(1);
});

test.each([4, 10, 92])('a payload of %i bytes is refused', (bytes) => {
  expect(() => carrying(counting(bytes))).toThrow(/8 to 88 bytes/);
});

describe('any packet', () => {
  const packets = fc.record({
    priority: fc.constantFrom(NORMAL, HIGH),
    uproute: fc.nat(2 ** 14 - 1),
    destination: fc.nat(2 ** 16 - 1),
    partition: fc.nat(2 ** 11 - 1),
    payload: fc
      .integer({ min: 2, max: 22 })
      .chain((words) => fc.uint8Array({ minLength: 4 * words, maxLength: 4 * words })),
  });

  test('decodes to what was encoded', () => {
    const property = fc.property(packets, (fields) => {
      expect(decodePacket(encodePacket(fields))).toEqual(fields);
    });
    fc.assert(property, { seed: 1 });
  });

  test('is rejected with one to three bits flipped', () => {
    const flips = fc.uniqueArray(fc.nat(127), { minLength: 1, maxLength: 3 });
    const property = fc.property(packets, flips, fc.nat(), (fields, bits, start) => {
      const packet = encodePacket(fields);
      for (const offset of bits) {
        const bit = (start + offset) % (packet.length * 8);
        packet[bit >> 3] ^= 1 << (bit & 7);
      }
      expect(decodePacket(packet)).toBeUndefined();
    });
    fc.assert(property, { seed: 1 });
  });
});
