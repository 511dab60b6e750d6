/** The Fault toolchain's `.tv.json`: `{inputs, outputs, coverageList: [{vector, goldenOutput}]}`. */
import { inputError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { PatternFile } from '../../patterns/pattern-file.ts';
import type { PatternOptions } from './options.ts';
import { parseValues, RowPacker } from './packer.ts';
import { busBits, MAX_BUS_BITS, tooManyBits } from './table.ts';

type Fields = Record<string, unknown>;

export function readFaultVectors(fields: Fields, options: PatternOptions): PatternFile {
  const inputs = portsOf(fields, 'inputs');
  const names = inputs.flat();
  // The first output is in the lowest bits of the response.
  const outputs = portsOf(fields, 'outputs').reverse().flat();
  const [values, expected] = [new RowPacker(names.length, options), new RowPacker(outputs.length)];
  const add = (packer: RowPacker, text: string): void => {
    const row = new Uint8Array(packer.columns);
    parseValues(text, row, 0);
    packer.add(row);
  };

  listOf(fields, 'coverageList').forEach(({ vector, goldenOutput }, pattern) => {
    if (!Array.isArray(vector) || vector.length !== inputs.length) {
      throw inputError(
        'wrong-width',
        `The vector of pattern ${pattern} must list ${plural(inputs.length, 'input')}.`,
      );
    }
    add(values, inputs.map(({ length }, port) => inBinary(numberOf(vector[port]), length, pattern)).join(''));
    add(expected, responseOf(goldenOutput, outputs.length, pattern));
  });
  return {
    count: values.count,
    layout: 'tester',
    values: { names, bits: values.finish() },
    expected: { names: outputs, bits: expected.finish() },
    warnings: [],
  };
}

function listOf(fields: Fields, key: string): Fields[] {
  const list = fields[key];
  if (Array.isArray(list) && list.every((item) => typeof item === 'object' && item)) return list;
  throw inputError('syntax', `Fault's vectors need "${key}", a list of objects.`);
}

/** The bits of each port, the highest first. */
function portsOf(fields: Fields, key: string): string[][] {
  let bits = 0;
  return listOf(fields, key).map(({ name, from = 0, to = 0 }) => {
    if (typeof name !== 'string' || !Number.isInteger(from) || !Number.isInteger(to)) {
      throw inputError('syntax', `Each of "${key}" needs a "name", and whole numbers "from" and "to".`);
    }
    bits += Math.abs(Number(from) - Number(to));
    if (bits > MAX_BUS_BITS) throw tooManyBits();
    return from === 0 && to === 0 ? [name] : busBits(name, Number(from), Number(to));
  });
}

/** A number is a sign and its 64-bit words, the lowest first. Words that JSON cannot hold exactly give nothing. */
function numberOf(value: unknown): bigint | undefined {
  const words: unknown[] = Array.isArray(value) && value[0] === '+' ? value.slice(1) : [value];
  if (!words.every((word) => Number.isSafeInteger(word) && Number(word) >= 0)) return undefined;
  return BigInt(
    `0x0${words
      .reverse()
      .map((word) => Number(word).toString(16).padStart(16, '0'))
      .join('')}`,
  );
}

/** Hexadecimal, or in older files a digit for each bit. */
function responseOf(golden: unknown, width: number, pattern: number): string {
  if (golden === undefined) return 'X'.repeat(width);
  const text = typeof golden === 'string' ? golden.trim() : '';
  if (text.length === width && /^[01xz]*$/i.test(text)) return text;
  return inBinary(/^[\da-f]+$/i.test(text) ? BigInt(`0x${text}`) : undefined, width, pattern);
}

function inBinary(value: bigint | undefined, width: number, pattern: number): string {
  const text = value?.toString(2).padStart(width, '0');
  if (text?.length === width) return text;
  throw inputError(
    'bad-value',
    `Pattern ${pattern} holds a value that is no whole number of ${plural(width, 'bit')}.`,
  );
}
