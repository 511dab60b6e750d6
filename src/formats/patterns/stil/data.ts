/** Vector data: waveform characters, with the escapes `\r`, `\h`, `\d`, `\w` and `\l`. */
import { quote } from '../../../common/wording.ts';
import type { Budget } from '../budget.ts';
import type { Target } from './signals.ts';
import { stilError } from './syntax.ts';

const MAX_DECIMAL_DIGITS = 1000;

/**
 * The waveform characters that `data` stands for. A number rarely fills its last digit, so numeric data is fitted to
 * `length`, if that is known.
 */
export function expandData(
  data: string,
  target: Target,
  length: number | undefined,
  budget: Budget,
  line: number,
): string {
  if (!target.base && !data.includes('\\')) return data.replace(/\s+/g, '');
  let { base } = target;
  let [text, repeat, cut, spare] = ['', 1, Number.POSITIVE_INFINITY, 0];
  for (const [, flag, word] of data.matchAll(/(?:\\(.))?([^\s\\]*)/gs)) {
    if (flag === 'r' || flag === 'l') {
      if (!/^\d+$/.test(word))
        throw stilError(`\\${flag} needs a count and then a blank, as in \\${flag}8 0.`, line);
      if (flag === 'r') repeat *= Number(word);
      else cut = Number(word);
    } else if (flag === 'h' || flag === 'd') {
      const letters = word || base?.letters || target.base?.letters;
      if (!letters) throw stilError(`\\${flag} needs its waveform characters, as in \\${flag}01 3F.`, line);
      base = { radix: flag === 'h' ? 16 : 10, letters };
    } else if (flag && flag !== 'w') {
      throw stilError(
        `The escape ${quote(`\\${flag}`)} is not supported. Use \\r, \\h, \\d, \\w or \\l.`,
        line,
      );
    } else {
      if (flag) base = undefined;
      if (!word) continue;
      const numeric = base && !/^[#%]+$/.test(word) ? base : undefined;
      const width = Number.isFinite(cut) ? cut : length && Math.floor((length - text.length) / repeat);
      let piece = numeric ? fromNumber(word, numeric, width ?? 0, budget, line) : word;
      if (piece.length > cut)
        piece = numeric && target.alignsRight ? piece.slice(piece.length - cut) : piece.slice(0, cut);
      budget.spend(piece.length * repeat, line);
      text += piece.repeat(repeat);
      [repeat, cut, spare] = [1, Number.POSITIVE_INFINITY, numeric?.radix === 16 ? 3 : spare];
    }
  }
  const excess = text.length - (length ?? text.length);
  if (excess <= 0 || excess > spare) return text;
  return target.alignsRight ? text.slice(excess) : text.slice(0, length);
}

/** Each character takes as many bits as tell the base's characters apart. A decimal is filled up to `width`. */
function fromNumber(
  digits: string,
  { radix, letters }: NonNullable<Target['base']>,
  width: number,
  budget: Budget,
  line: number,
): string {
  const valid =
    radix === 16 ? /^[\da-f]+$/i.test(digits) : /^\d+$/.test(digits) && digits.length <= MAX_DECIMAL_DIGITS;
  if (!valid)
    throw stilError(
      `${quote(digits)} is no number in base ${radix}. Put \\w before waveform characters.`,
      line,
    );
  const size = Math.max(1, Math.ceil(Math.log2(letters.length)));
  let bits = BigInt(radix === 16 ? `0x${digits}` : digits).toString(2);
  const padded = radix === 16 ? 4 * digits.length : size * Math.max(width, Math.ceil(bits.length / size));
  budget.spend(padded, line);
  bits = bits.padStart(padded, '0');
  let text = '';
  for (let at = 0; at + size <= bits.length; at += size) {
    const letter = letters[Number.parseInt(bits.slice(at, at + size), 2)];
    if (!letter) throw stilError(`${quote(digits)} holds a code that none of ${quote(letters)} has.`, line);
    text += letter;
  }
  return text;
}
