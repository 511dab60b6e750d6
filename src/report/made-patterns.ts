/** The results of the jobs that make a pattern set, as text for a terminal. */
import type { CompactResult } from '../analysis/compaction/compact.ts';
import type { ExtendResult } from '../analysis/extension/extend.ts';
import type { GenerateResult } from '../analysis/generation/summary.ts';
import { plural } from '../common/wording.ts';
import { count, duration, figure, summary } from './summary.ts';

type Heading = Parameters<typeof summary>[1];

export const SUMMARIES = {
  generate(result: GenerateResult, heading: Heading): string {
    const {
      faults,
      collapsed,
      generation: { given, added, uncompacted },
      timing,
    } = result;
    const topped = given > 0 ? `, to top up ${plural(given, 'given one')}` : '';
    return summary(result, heading, [
      ['Efficiency', [figure(faults.efficiency, 'detected / (total - redundant)')]],
      ['Effectiveness', [figure(faults.effectiveness, '(detected + redundant) / total')]],
      ['Classes', [`${count(collapsed.redundant)} redundant, ${count(collapsed.aborted)} aborted`]],
      [
        'Generated',
        [
          `${plural(added, 'pattern')} (${count(uncompacted)} before compaction) in ${duration(timing.generateMs)}${topped}`,
        ],
      ],
    ]);
  },

  extend(result: ExtendResult, heading: Heading): string {
    const { given, before, added } = result.extension;
    return summary(result, heading, [
      ['Before', [figure(before.coverage, `from ${plural(given, 'pattern')}`)]],
      ['Extended', [`by ${plural(added.length, 'pattern')} in ${duration(result.timing.extendMs)}`]],
    ]);
  },

  compact(result: CompactResult, heading: Heading): string {
    const { compaction, timing } = result;
    return summary(result, heading, [
      ['Compacted', [`from ${plural(compaction.given, 'pattern')} in ${duration(timing.compactMs)}`]],
    ]);
  },
};
