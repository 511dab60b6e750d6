import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeBundle, encodeBundle } from '../../src/store/bundle.ts';

test('the bytes of a bundle are as its format says', () => {
  const header = '{"a":{"$array":"i32","offset":0,"length":1},"b":[{"$array":"u8","offset":8,"length":2}]}';
  const bundle = encodeBundle({ a: Int32Array.of(-2), b: [Buffer.of(7, 9)] });
  expect(Buffer.from(bundle).toString('latin1')).toBe(
    `FLB1\x58\0\0\0${header}\xfe\xff\xff\xff\0\0\0\0\x07\x09\0\0\0\0\0\0`,
  );
});

test('any mix of arrays and text comes back, wherever the bytes lie', () => {
  const array = fc.oneof(fc.int32Array(), fc.uint8Array(), fc.uint16Array(), fc.float64Array());
  const value = fc.record(
    { text: fc.string({ unit: 'grapheme' }), arrays: fc.array(array) },
    { noNullPrototype: true },
  );
  const property = fc.property(value, fc.nat(9), (original, shift) => {
    const bundle = encodeBundle(original);
    const moved = new Uint8Array(shift + bundle.length).subarray(shift);
    moved.set(bundle);
    expect(decodeBundle(moved)).toEqual(original);
  });
  fc.assert(property, { seed: 1 });
});

test('a bundle that is cut short anywhere is called damaged', () => {
  const bundle = encodeBundle({ codes: new Int32Array(4) });
  for (let length = 0; length < bundle.length; length++)
    expect(() => decodeBundle(bundle.subarray(0, length))).toThrow(/damaged/);
});
