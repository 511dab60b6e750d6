import { limitError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import { goodResponses } from '../../engine/responses.ts';
import { sequenceResponses } from '../../engine/sequential/good.ts';
import { PATTERN_WRITERS, writePatterns } from '../../formats/patterns/write.ts';
import { observationNames } from '../../netlist/netlist.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { defineFile } from '../download.ts';
import type { JobContext, NetlistContext } from './context.ts';

export interface PatternFileOptions {
  format: string;
  /** A few bytes of request can ask for a billion random patterns. */
  maxBytes?: number;
}

/** A job's patterns, or those bound to a netlist, with the good circuit's responses. */
export const patternFile = defineFile(
  import.meta.url,
  'patterns',
  PATTERN_WRITERS,
  (context: JobContext | NetlistContext, { format, maxBytes = Infinity }: PatternFileOptions) => {
    const subject = 'job' in context ? context.job : context;
    const { design } = subject;
    const stimulus = subject.stimulus as Stimulus;
    const { count, columns } = stimulus.source;
    if (count * (columns + observationNames(design.netlist).length) > maxBytes) {
      const detail = `As text, ${plural(count, 'pattern')} take more than ${plural(maxBytes, 'byte')}. Use fewer, or raise --max-result-bytes.`;
      throw limitError('result-too-large', detail);
    }
    const request = 'job' in context ? context.job.request : {};
    const responses =
      columns < design.model.sources.length
        ? sequenceResponses(design, stimulus, request, () => context.crew.checkpoint())
        : goodResponses(design, stimulus);
    return writePatterns(format, design.netlist, stimulus, responses);
  },
);
