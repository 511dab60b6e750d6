import { inputError, limitError } from '../../common/errors.ts';
import { plural, quote } from '../../common/wording.ts';
import { X } from '../../netlist/logic.ts';
import { type BitMatrix, createMatrix, unknownPlane } from '../../patterns/bit-matrix.ts';
import type { PatternOptions } from './options.ts';

/** In `TRIT_OF`, a character that is no value. */
export const NO_VALUE = 3;

/** The value of each character code below 256. A floating input is as unknown as an X. */
export const TRIT_OF = new Uint8Array(256).fill(NO_VALUE);
for (const [value, letters] of ['0', '1', 'xXzZ-'].entries()) {
  for (const letter of letters) TRIT_OF[letter.charCodeAt(0)] = value;
}

/** Writes the values of a text such as `01X` into `row`, from `at`. */
export function parseValues(text: string, row: Uint8Array, at: number, line?: number): void {
  for (let index = 0; index < text.length; index++) {
    const value = TRIT_OF[text.charCodeAt(index)] ?? NO_VALUE;
    if (value === NO_VALUE) {
      throw inputError(
        'bad-value',
        `${quote(text[index])} in ${quote(text)} is no value. Use 0, 1 or X.`,
        line,
      );
    }
    row[at + index] = value;
  }
}

export function checkCount(
  count: number,
  { maxPatterns = Number.POSITIVE_INFINITY }: PatternOptions,
  line?: number,
): void {
  if (count <= maxPatterns) return;
  throw limitError(
    'too-many-patterns',
    `The file has more than ${plural(maxPatterns, 'pattern')}. Split it.`,
    line,
  );
}

const MAX_VALUES = 2 ** 31;

/** Turns rows of values into a matrix, without knowing how many will come. */
export class RowPacker {
  readonly columns: number;
  count = 0;
  private readonly options: PatternOptions;
  /** For every 32 rows, a word of ones for each column and then a word of X for each. */
  private words = new Uint32Array(0);

  constructor(columns: number, options: PatternOptions = {}) {
    this.columns = columns;
    this.options = options;
  }

  add(row: Uint8Array, line?: number): void {
    const { columns, count } = this;
    checkCount(count + 1, this.options, line);
    const base = 2 * columns * (count >>> 5);
    if (base + 2 * columns > this.words.length) {
      if (columns * count > MAX_VALUES) {
        throw limitError(
          'too-many-patterns',
          `The patterns hold more than ${plural(MAX_VALUES, 'value')}. Split the file.`,
          line,
        );
      }
      const grown = new Uint32Array(2 * (base + columns));
      grown.set(this.words);
      this.words = grown;
    }
    const { words } = this;
    for (let column = 0; column < columns; column++) {
      const value = row[column];
      words[base + column] |= (value & 1) << count;
      if (value === X) words[base + columns + column] |= 1 << count;
    }
    this.count++;
  }

  finish(): BitMatrix {
    const { columns, words } = this;
    const matrix = createMatrix(columns, this.count);
    for (let word = 0; word < matrix.stride; word++) {
      for (let column = 0; column < columns; column++) {
        const at = 2 * columns * word + column;
        matrix.ones[column * matrix.stride + word] = words[at];
        if (words[at + columns]) unknownPlane(matrix)[column * matrix.stride + word] = words[at + columns];
      }
    }
    return matrix;
  }
}
