import { readPatterns } from '../../formats/patterns/index.ts';
import type { PatternOptions } from '../../formats/patterns/options.ts';
import type { PatternFile } from '../../patterns/pattern-file.ts';
import type { UploadKind } from './kind.ts';

export const patterns: UploadKind<PatternFile, Omit<PatternOptions, 'maxPatterns'>> = {
  noun: 'pattern set',

  read(file, options, { limits }) {
    const { format, patterns } = readPatterns(file, { ...options, maxPatterns: limits.maxPatterns });
    return { format, content: patterns };
  },

  describe: ({ count, warnings }) => ({ count, warnings }),
};
