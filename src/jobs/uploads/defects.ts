import { countDefects, type DefectFile } from '../../faults/defects/defect-file.ts';
import { readDefects } from '../../formats/defects/index.ts';
import type { UploadKind } from './kind.ts';

export const defects: UploadKind<DefectFile, unknown> = {
  noun: 'defect file',

  read(file, options) {
    const { format, defects } = readDefects(file, options);
    return { format, content: defects };
  },

  describe: (file) => ({ count: countDefects(file), warnings: file.warnings }),
};
