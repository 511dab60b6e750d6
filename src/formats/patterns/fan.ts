/**
 * FAN_ATPG's `.pat`: the names of the inputs, scan cells and outputs, the kind of test, the count, and then rows
 * `_pattern_1 inputs | second inputs | load | scan-in | outputs | second outputs | unload`.
 */
import { inputError } from '../../common/errors.ts';
import { plural, quote } from '../../common/wording.ts';
import { X } from '../../netlist/logic.ts';
import { sliceColumns } from '../../patterns/bit-matrix.ts';
import type { PatternFile } from '../../patterns/pattern-file.ts';
import { forEachLine, lineAt } from '../text.ts';
import type { PatternFormat } from './options.ts';
import { parseValues, RowPacker } from './packer.ts';

const COUNT = /^[ \t]*_num_of_pattern_(\d+)/im;

export const fan: PatternFormat = {
  name: 'fan',
  recognises: ({ text }) => COUNT.test(text),
  read({ text }, options) {
    const declared = COUNT.exec(text);
    const lists = text
      .slice(0, declared?.index ?? 0)
      .split('|')
      .map((list): string[] => list.match(/\S+/g) ?? []);
    if (!declared || lists.length !== 3) {
      throw inputError(
        'syntax',
        'A .pat file starts with "inputs | scan cells | outputs", its kind and its count.',
        1,
      );
    }
    const [inputs, cells, outputs] = lists;
    const headerEnd = lineAt(text, declared.index);
    const kind = outputs.pop()?.toUpperCase() ?? '';
    const launches = kind === 'LAUNCH_ON_CAPTURE' || kind === 'LAUNCH_CAPTURE';
    if (!launches && kind !== 'BASIC_SCAN') {
      const detail = `Patterns of the kind ${quote(kind)} cannot be simulated. Use BASIC_SCAN or LAUNCH_ON_CAPTURE.`;
      throw inputError('unsupported', detail, headerEnd - 1);
    }

    const parts = [inputs, inputs, cells, outputs, cells];
    const row = new Uint8Array(parts.flat().length);
    const packer = new RowPacker(row.length, options);
    forEachLine(text, (raw, line) => {
      if (line <= headerEnd || !raw.trim()) return;
      const fields = raw
        .replace(/^\s*_pattern_\d+/i, '')
        .split('|')
        .map((field) => field.trim());
      if (fields.length !== 7)
        throw inputError('syntax', `A pattern has 7 fields between bars, not ${fields.length}.`, line);
      const [first, second, load, , early, late, unload] = fields;
      let at = 0;
      row.fill(X);
      [first, launches ? second || first : first, load, launches ? late : early, unload].forEach(
        (field, part) => {
          const { length } = parts[part];
          // Responses are absent until the patterns have been simulated.
          if (field.length !== length && (field || part < 3)) {
            throw inputError(
              'wrong-width',
              `${quote(field)} has ${plural(field.length, 'value')}, but the header names ${length}.`,
              line,
            );
          }
          parseValues(field, row, at, line);
          at += length;
        },
      );
      packer.add(row, line);
    });
    if (packer.count !== Number(declared[1])) {
      const detail = `The file announces ${declared[1]} patterns, but holds ${packer.count}. Is it complete?`;
      throw inputError('syntax', detail, headerEnd);
    }

    const bits = packer.finish();
    const columns = (first: number, names: string[]) => ({
      names,
      bits: sliceColumns(bits, first, names.length),
    });
    const file: PatternFile = {
      count: bits.count,
      layout: 'tester',
      values: columns(inputs.length, [...inputs, ...cells]),
      expected: columns(2 * inputs.length + cells.length, [...outputs, ...cells]),
      chains: 'netlist',
      warnings: [],
    };
    return launches ? { ...file, launch: columns(0, inputs) } : file;
  },
};
