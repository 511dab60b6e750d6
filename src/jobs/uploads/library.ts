import { readLibrary } from '../../formats/libraries/index.ts';
import type { Library } from '../../netlist/library.ts';
import type { UploadKind } from './kind.ts';

export const library: UploadKind<Library, { name?: string }> = {
  noun: 'library',

  read(file, options) {
    const { format, library } = readLibrary(file, options);
    return { format, content: library };
  },

  describe: ({ name, cells, warnings }) => ({ name, count: cells.length, warnings }),
};
