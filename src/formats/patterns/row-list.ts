import { inputError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import { type BitMatrix, sliceColumns } from '../../patterns/bit-matrix.ts';
import type { PatternFile } from '../../patterns/pattern-file.ts';
import type { PatternOptions } from './options.ts';
import { parseValues, RowPacker } from './packer.ts';

/** The widths of a row's launch values, values and expected values. */
export type RowShape = [launch: number, values: number, expected: number];

/** A file of rows without names, from a matrix that has all their parts side by side. */
export function rowsFile(bits: BitMatrix, [launch, values, expected]: RowShape, line: number): PatternFile {
  const file: PatternFile = {
    count: bits.count,
    layout: 'rows',
    values: { bits: sliceColumns(bits, launch, values) },
    line,
    warnings: [],
  };
  if (launch > 0) file.launch = { bits: sliceColumns(bits, 0, launch) };
  if (expected > 0) file.expected = { bits: sliceColumns(bits, launch + values, expected) };
  return file;
}

interface Row {
  shape: RowShape;
  line: number;
}

/** Collects rows that must all have one shape. */
export class RowList {
  private readonly options: PatternOptions;
  private first?: Row & { packer: RowPacker; buffer: Uint8Array };
  /** A second row unlike the first. The third decides which of the two is wrong. */
  private odd?: Row;

  constructor(options: PatternOptions) {
    this.options = options;
  }

  /** `applied` is `values` or `launch>values`. */
  add(applied: string, expected: string, line: number): void {
    const arrow = applied.indexOf('>');
    const parts = [applied.slice(0, Math.max(arrow, 0)), applied.slice(arrow + 1), expected];
    const row = { shape: parts.map(({ length }) => length) as RowShape, line };
    const text = parts.join('');
    this.first ??= {
      ...row,
      packer: new RowPacker(text.length, this.options),
      buffer: new Uint8Array(text.length),
    };
    const { first, odd } = this;
    if (odd) throw alike(row, odd) ? widthError(first, odd) : widthError(odd, first);
    if (alike(row, first)) {
      parseValues(text, first.buffer, 0, line);
      first.packer.add(first.buffer, line);
      return;
    }
    parseValues(text, new Uint8Array(text.length), 0, line);
    if (first.packer.count > 1) throw widthError(row, first);
    this.odd = row;
  }

  finish(): PatternFile {
    const { first, odd } = this;
    if (!first) throw noPatterns();
    if (odd) throw widthError(odd, first);
    return rowsFile(first.packer.finish(), first.shape, first.line);
  }
}

export function noPatterns(): Error {
  return inputError('no-patterns', 'The file holds no pattern. Is it complete?');
}

function alike({ shape: a }: Row, { shape: b }: Row): boolean {
  return a[0] === b[0] && a[1] === b[1] && a[2] === b[2];
}

function widthError(wrong: Row, right: Row): Error {
  const part = [1, 2, 0].find((index) => wrong.shape[index] !== right.shape[index]) ?? 1;
  const has = plural(wrong.shape[part], ['launch value', 'value', 'expected value'][part]);
  const detail = `The row has ${has}, but the one on line ${right.line} has ${right.shape[part]}. Give all rows one width.`;
  return inputError('wrong-width', detail, wrong.line);
}
