import { listSome, plural } from '../../common/wording.ts';
import type { Library } from '../../netlist/library.ts';
import { chooseFormat } from '../format.ts';
import type { InputFile } from '../text.ts';
import { liberty } from './liberty/index.ts';
import { mdt } from './mdt.ts';
import type { LibraryFormat } from './options.ts';
import { verilogModels } from './verilog.ts';

export const LIBRARY_FORMATS: readonly LibraryFormat[] = [liberty, mdt, verilogModels];

/** Reads a cell library in the format that `options` names or the content shows. */
export function readLibrary(
  file: InputFile,
  options: { format?: string; name?: string } = {},
): { format: string; library: Library } {
  const format = chooseFormat(LIBRARY_FORMATS, 'library', file, options.format);
  const library = format.read(file, options);
  const unmodelled = library.unmodelled.map(({ name, reason }) => `${name} (${reason})`);
  if (unmodelled.length > 0) {
    const count = plural(unmodelled.length, 'cell');
    library.warnings.push(
      `No model for ${count}, which matters only to a netlist that has one: ${listSome(unmodelled, 5)}.`,
    );
  }
  return { format: format.name, library };
}
