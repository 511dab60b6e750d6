import type { PatternFile } from '../../patterns/pattern-file.ts';
import { chooseFormat } from '../format.ts';
import type { InputFile } from '../text.ts';
import { atalanta } from './atalanta.ts';
import { csv } from './csv.ts';
import { fan } from './fan.ts';
import { json } from './json.ts';
import type { PatternFormat, PatternOptions } from './options.ts';
import { noPatterns } from './row-list.ts';
import { rows } from './rows.ts';
import { stil } from './stil/index.ts';
import { tessent } from './tessent/index.ts';
import { testbench } from './testbench/read.ts';
import { vcd } from './vcd/index.ts';

/** In the order in which they are tried. Plain rows go first, as they are recognised without decoding the file. */
export const PATTERN_FORMATS: readonly PatternFormat[] = [
  rows,
  stil,
  tessent,
  fan,
  vcd,
  json,
  testbench,
  atalanta,
  csv,
];

/** Reads patterns in the format that `options` names or the content shows. */
export function readPatterns(
  file: InputFile,
  options: PatternOptions & { format?: string } = {},
): { format: string; patterns: PatternFile } {
  const format = chooseFormat(PATTERN_FORMATS, 'pattern', file, options.format);
  const patterns = format.read(file, options);
  if (patterns.count === 0) throw noPatterns();
  return { format: format.name, patterns };
}
