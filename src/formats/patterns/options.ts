import type { PatternFile } from '../../patterns/pattern-file.ts';
import type { Format } from '../format.ts';

export interface PatternOptions {
  /** For waveforms: the signal at whose edges the others are sampled. */
  clock?: string;
  /** For waveforms; rising by default. */
  edge?: 'rising' | 'falling';
  /** For waveforms: the instance under test, such as `tb.dut`. */
  scope?: string;
  maxPatterns?: number;
}

export type PatternFormat = Format<PatternFile, PatternOptions>;
