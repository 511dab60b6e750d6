import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';

const NEWLINE = 0x0a;

/** A position in an AIGER file, which mixes lines of text with binary numbers. */
export class Cursor {
  /** The number of the line read last; unknown once binary data has been passed. */
  line: number | undefined = 0;
  private readonly bytes: Buffer;
  private at = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  get remaining(): number {
    return Math.max(0, this.bytes.length - this.at);
  }

  /** The next line that is not blank, trimmed; undefined at the end of the file. */
  text(): string | undefined {
    while (this.remaining > 0) {
      const found = this.bytes.indexOf(NEWLINE, this.at);
      const end = found < 0 ? this.bytes.length : found;
      const text = this.bytes.toString('utf8', this.at, end).trim();
      this.at = end + 1;
      if (this.line !== undefined) this.line++;
      if (text) return text;
    }
    return undefined;
  }

  /** A line of `least` to `most` numbers, none above `limit`. `what` is, say, "an output". */
  numbers(what: string, limit: number, least = 1, most = least): number[] {
    const text = this.text();
    if (text === undefined) throw this.cutOff(what);
    const words = text.split(/\s+/);
    if (words.length < least || words.length > most || words.some((word) => /\D/.test(word))) {
      const detail = `Expected ${what}, but found ${quote(text)}. Do the header's counts fit the file?`;
      throw inputError('syntax', detail, this.line);
    }
    const numbers = words.map(Number);
    if (numbers.some((number) => number > limit)) {
      throw inputError(
        'syntax',
        `${quote(text)} exceeds ${limit}, the most that the header allows.`,
        this.line,
      );
    }
    return numbers;
  }

  /** A binary number: seven bits a byte, lowest first, with the top bit set while more follow. */
  delta(): number {
    this.line = undefined;
    for (let value = 0, weight = 1; weight < 2 ** 35; weight *= 128) {
      if (this.at >= this.bytes.length) throw this.cutOff('an AND gate');
      const byte = this.bytes[this.at++];
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
    return Number.POSITIVE_INFINITY;
  }

  private cutOff(what: string): Error {
    return inputError('truncated', `The file ends where ${what} should be. Is it complete?`, this.line);
  }
}
