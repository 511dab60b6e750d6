import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { firstStatement, forEachLine, InputFile, lineAt } from '../../src/formats/text.ts';

const TEXT = 'caf\u00e9\nb\n';

it.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  ['Latin-1 after a UTF-8 mark', Buffer.concat([Buffer.from('\ufeff'), Buffer.from(TEXT, 'latin1')])],
  ['joined files with marks', Buffer.from('\ufeffcaf\u00e9\n\ufeffb\n')],
  ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['mixed line ends and a DOS end mark', Buffer.from('caf\u00e9\r\r\nb\r\x1a')],
  ['gzip of UTF-16', gzipSync(Buffer.from(`\ufeff${TEXT}`, 'utf16le'))],
  ['a view into larger bytes', new Uint8Array(Buffer.from(`xx${TEXT}`)).subarray(2)],
])('decodes %s', (_, bytes) => {
  expect(new InputFile(bytes).text).toBe(TEXT);
});

it.each([
  ['UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), /UTF-32/],
  ['half a character', Buffer.from([0xff, 0xfe, 0x61, 0, 0x62]), /within a character/],
  ['cut gzip', gzipSync(TEXT).subarray(0, 15), /gzip data is damaged/],
  ['gzip past the limit', gzipSync(Buffer.alloc(1001)), /more than 1,000 bytes/],
  ['a zip archive', Buffer.from('PK\x03\x04\x14\0\0\0'), /zip.*Unpack/],
  ['xz', Buffer.from('\xfd7zXZ\0', 'latin1'), /xz.*Unpack/],
])('refuses %s', (_, bytes, message) => {
  expect(() => new InputFile(bytes, { maxBytes: 1000 }).text).toThrow(message);
});

it('numbers lines from 1', () => {
  const seen = [];
  forEachLine('a\n\nb', (line, number) => seen.push(`${number}${line}`));
  expect(seen).toEqual(['1a', '2', '3b']);
  expect([0, 1, 2, 3].map((offset) => lineAt('a\n\nb', offset))).toEqual([1, 1, 2, 3]);
});

it('finds the first statement behind comments', () => {
  expect(firstStatement('# one\n\n  # two\n  .model m\nrest', '#')).toBe('.model m');
  expect(firstStatement('# only', '#')).toBe('');
});
