import { inputError } from '../../common/errors.ts';
import { countDefects, type DefectFile } from '../../faults/defects/defect-file.ts';
import { chooseFormat, type Format } from '../format.ts';
import type { InputFile } from '../text.ts';
import { csv } from './csv.ts';
import { json } from './json.ts';
import { pairs } from './pairs.ts';
import { udfm } from './udfm.ts';

/** In the order in which they are tried. */
export const DEFECT_FORMATS: readonly Format<DefectFile>[] = [json, csv, udfm, pairs];

/** Reads a defect file in the format that `options` names or the content shows. */
export function readDefects(
  file: InputFile,
  options: { format?: string } = {},
): { format: string; defects: DefectFile } {
  const { name, read } = chooseFormat(DEFECT_FORMATS, 'defect', file, options.format);
  const defects = read(file);
  if (countDefects(defects) === 0) throw inputError('empty-file', 'The file describes no defect.');
  return { format: name, defects };
}
