import type { Library } from '../../netlist/library.ts';
import { chooseFormat, type Format } from '../format.ts';
import type { InputFile } from '../text.ts';

/** `name` is the library's, for a format that gives none. */
export type LibraryFormat = Format<Library, { name?: string }>;

export const LIBRARY_FORMATS: readonly LibraryFormat[] = [];

/** Reads a cell library in the format that `options` names or the content shows. */
export function readLibrary(
  file: InputFile,
  options: { format?: string; name?: string } = {},
): { format: string; library: Library } {
  const format = chooseFormat(LIBRARY_FORMATS, 'library', file, options.format);
  return { format: format.name, library: format.read(file, options) };
}
