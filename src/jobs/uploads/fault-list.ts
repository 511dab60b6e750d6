import { type FaultListFile, readFaultList } from '../../formats/fault-lists/index.ts';
import type { UploadKind } from './kind.ts';

export const faultList: UploadKind<FaultListFile, unknown> = {
  noun: 'fault list',

  read(file, options) {
    const { format, faultList } = readFaultList(file, options);
    return { format, content: faultList };
  },

  describe: ({ count, warnings }) => ({ count, warnings }),
};
