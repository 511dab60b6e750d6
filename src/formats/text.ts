import { constants, isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import { inputError, limitError } from '../common/errors.ts';
import { plural } from '../common/wording.ts';

/** Other kinds of packing, by their first bytes. */
const ARCHIVES = [
  ['zip', 'PK\x03\x04'],
  ['bzip2', 'BZh91AY'],
  ['xz', '\xfd7zXZ'],
  ['zstd', '\x28\xb5\x2f\xfd'],
  ['7-Zip', '7z\xbc\xaf'],
];

/** A user's file, unpacked. Every reader starts from one, so all accept the same encodings and line ends. */
export class InputFile {
  /** The content, without gzip. */
  readonly bytes: Buffer;
  private decoded?: string;

  constructor(content: Uint8Array | string, { maxBytes = constants.MAX_LENGTH }: { maxBytes?: number } = {}) {
    const bytes =
      typeof content === 'string'
        ? Buffer.from(content)
        : Buffer.from(content.buffer, content.byteOffset, content.byteLength);
    this.bytes = bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzip(bytes, maxBytes) : bytes;
  }

  /** The content as text, with `\n` line ends and no byte-order mark. */
  get text(): string {
    this.decoded ??= tidy(decode(this.bytes));
    return this.decoded;
  }
}

/** Calls `visit` with each line of a text and its number, from 1. */
export function forEachLine(text: string, visit: (line: string, number: number) => void): void {
  for (let start = 0, number = 1; start < text.length; number++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    visit(text.slice(start, end), number);
    start = end + 1;
  }
}

/** The start of the first line that is not blank and does not begin with `comment`; formats are told by it. */
export function firstStatement(text: string, comment: string): string {
  const visible = /\S/g;
  for (let found = visible.exec(text); found; found = visible.exec(text)) {
    const lineEnd = text.indexOf('\n', found.index);
    const end = lineEnd < 0 ? text.length : lineEnd;
    if (!text.startsWith(comment, found.index))
      return text.slice(found.index, Math.min(end, found.index + 1000));
    visible.lastIndex = end;
  }
  return '';
}

/** The number of the line that holds `offset`. It counts from the start, so keep it for errors. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

function gunzip(bytes: Buffer, maxBytes: number): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') {
      throw limitError('file-too-large', `The file unpacks to more than ${plural(maxBytes, 'byte')}.`);
    }
    throw inputError('bad-gzip', `The gzip data is damaged (${message}). Compress the file again.`);
  }
}

function decode(bytes: Buffer): string {
  if (bytes.length > constants.MAX_STRING_LENGTH) {
    const limit = plural(constants.MAX_STRING_LENGTH, 'byte');
    throw limitError('file-too-large', `A text file can hold at most ${limit}. Split it.`);
  }
  const opening = bytes.toString('latin1', 0, 8);
  const [archive] = ARCHIVES.find(([, signature]) => opening.startsWith(signature)) ?? [];
  if (archive) {
    throw inputError('bad-encoding', `The file is packed with ${archive}. Unpack it, or use gzip.`);
  }
  const encoding = wideEncoding(bytes);
  if (!encoding && isUtf8(bytes)) return bytes.toString('utf8');
  // Bytes that are not UTF-8 are read as Latin-1, which keeps distinct names distinct.
  if (!encoding) return bytes.toString('latin1').replaceAll('\xef\xbb\xbf', '');
  if (encoding === 'utf-32') throw inputError('bad-encoding', 'The file is in UTF-32. Save it as UTF-8.');
  if (bytes.length % 2)
    throw inputError('bad-encoding', 'The file is in UTF-16 and ends within a character.');
  return (encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
}

/** Told from the byte-order mark, or from the zero bytes of a first character in ASCII. */
function wideEncoding([a, b, c, d]: Buffer): 'utf-16le' | 'utf-16be' | 'utf-32' | undefined {
  if ((a === 0 && b === 0 && d > 0) || (a > 0 && c === 0 && d === 0)) return 'utf-32';
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return 'utf-16be';
  return undefined;
}

/** Drops byte-order marks (joined files have several) and the DOS end mark; evens out line ends and blanks. */
function tidy(text: string): string {
  let tidied = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  if (tidied.includes('\ufeff')) tidied = tidied.replaceAll('\ufeff', '');
  if (tidied.includes('\u00a0')) tidied = tidied.replaceAll('\u00a0', ' ');
  return tidied.includes('\r') ? tidied.replace(/\r\r?\n|\r/g, '\n') : tidied;
}
