import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeValue, encodeValue, MAX_VALUE_BYTES, Slot } from './values.ts';

test('plain data comes back as it was', () => {
  const anything = fc.anything({ withBigInt: true, withTypedArray: true, maxDepth: 2, maxKeys: 4 });
  fc.assert(
    fc.property(anything, (value) => void expect(decodeValue(encodeValue(value))).toEqual(value)),
    { seed: 1 },
  );
  const awkward = [-0, NaN, 2 ** 31, 'é', '\ud800😀', new Int16Array([1, 2, 3]).subarray(1)];
  const slots = { result: new Slot(0, null, 0), last: new Slot(2 ** 32 - 1, 4095, 254) };
  expect(decodeValue(encodeValue([awkward, slots]))).toStrictEqual([awkward, slots]);
});

test('a value that is too large, or endless, is refused', () => {
  const ring = {};
  ring.next = ring;
  expect(encodeValue(new Uint8Array(MAX_VALUE_BYTES - 3))).toHaveLength(MAX_VALUE_BYTES);
  for (const value of [new Uint8Array(MAX_VALUE_BYTES - 2), 'x'.repeat(1e6), new Array(1e9), ring])
    expect(() => encodeValue(value)).toThrow('at most 4096 bytes');
});

test.each([
  ['a function', { then() {} }],
  ['a symbol', Symbol()],
  ['an instance of a class', [new Map()]],
])('%s is refused', (what, value) => {
  expect(() => encodeValue(value)).toThrow(`${what} cannot travel`);
});
