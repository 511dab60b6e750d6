import { inputError, limitError } from '../../common/errors.ts';
import { plural, quote } from '../../common/wording.ts';
import type { FileChain, PatternFile } from '../../patterns/pattern-file.ts';
import type { PatternOptions } from './options.ts';
import { parseValues, RowPacker } from './packer.ts';

/** The most bits that the buses of one file may have together. */
export const MAX_BUS_BITS = 2 ** 20;

/** `a[2]`, `a[1]`, `a[0]` for `a`, 2, 0. */
export function busBits(name: string, from: number, to: number): string[] {
  return Array.from(
    { length: Math.abs(to - from) + 1 },
    (_, step) => `${name}[${from < to ? from + step : from - step}]`,
  );
}

export function tooManyBits(line?: number): Error {
  return limitError('too-many-columns', `The buses have more than ${plural(MAX_BUS_BITS, 'bit')}.`, line);
}

/** Collects rows under named headings. A heading `a[3:0]` takes four bits in one cell. */
export class Table {
  private readonly headings: string[];
  private readonly names: string[][];
  private readonly packer: RowPacker;
  private readonly row: Uint8Array;
  private readonly line?: number;

  constructor(headings: string[], options: PatternOptions, line?: number) {
    let bits = 0;
    this.headings = headings;
    this.line = line;
    this.names = headings.map((heading, index) => {
      if (!heading)
        throw inputError('syntax', `Column ${index + 1} has no name. Name it, or remove it.`, line);
      const range = /\[(\d{1,9}):(\d{1,9})\]$/.exec(heading);
      if (!range) return [heading];
      bits += Math.abs(Number(range[1]) - Number(range[2]));
      if (bits > MAX_BUS_BITS) throw tooManyBits(line);
      return busBits(heading.slice(0, range.index), Number(range[1]), Number(range[2]));
    });
    this.row = new Uint8Array(bits + headings.length);
    this.packer = new RowPacker(this.row.length, options);
  }

  /** Takes a cell for each heading, or all the values as one text. `where` names a row that has no line. */
  add(cells: string[] | string, line?: number, where = 'The row'): void {
    const wanted = typeof cells === 'string' ? this.row.length : this.headings.length;
    if (cells.length !== wanted) {
      throw inputError(
        'wrong-width',
        `${where} has ${plural(cells.length, 'value')}, but the heading${this.line ? ` on line ${this.line}` : ''} has ${plural(wanted, 'column')}.`,
        line,
      );
    }
    if (typeof cells === 'string') parseValues(cells, this.row, 0, line);
    else {
      let at = 0;
      cells.forEach((cell, index) => {
        const { length } = this.names[index];
        if (cell.length !== length) {
          const detail = `${where} has ${quote(cell)} for ${quote(this.headings[index])}, which takes ${plural(length, 'value')} of 0, 1 or X.`;
          throw inputError(length > 1 ? 'wrong-width' : 'bad-value', detail, line);
        }
        parseValues(cell, this.row, at, line);
        at += length;
      });
    }
    this.packer.add(this.row, line);
  }

  finish(chains: FileChain[]): PatternFile {
    const values = { names: this.names.flat(), bits: this.packer.finish() };
    const file: PatternFile = {
      count: this.packer.count,
      layout: 'table',
      values,
      line: this.line,
      warnings: [],
    };
    return chains.length > 0 ? { ...file, chains } : file;
  }
}
