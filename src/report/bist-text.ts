/** The results of self-tests as text for a terminal. */
import type { Comparison, Spread } from '../analysis/bist/search.ts';
import type { SelfTestResult } from '../analysis/bist/self-test.ts';
import type { SignatureTotals } from '../analysis/bist/signatures.ts';
import type { Resolution } from '../analysis/dictionary/classes.ts';
import type { GradeResult } from '../analysis/grading/summary.ts';
import { plural } from '../common/wording.ts';
import { count, duration, figure, summary } from './summary.ts';

type Heading = Parameters<typeof summary>[1];
type Timed = GradeResult & { timing: { selfTestMs: number } };

const suspects = ({ mean, worst }: Resolution, by: string): string =>
  `${mean.toFixed(2)} suspects on average, ${count(worst)} at worst, by ${by}`;

const spread = ({ mean, most }: Spread, noun: string): string =>
  `${mean.toFixed(1)} ${noun} (${count(most)} at most)`;

function afterCompaction(
  { coverage, detected, aliased, possible }: SignatureTotals,
  { faults }: GradeResult,
): string {
  const blurred = possible > 0 ? `, ${count(possible)} possible` : '';
  return figure(
    coverage,
    `${count(detected)} of ${count(faults.total)}; ${count(aliased)} aliased${blurred}`,
  );
}

function bist(result: Timed & { signatures: SelfTestResult; search?: Comparison }, heading: Heading): string {
  const { signatures, search, timing } = result;
  const { analysers } = signatures;
  const methods = search?.methods.map(
    ({ method, sessions, clocks }) =>
      `${method.padEnd(10)}${spread(sessions, 'sessions')}, ${spread(clocks, 'clocks')}`,
  );
  return summary(result, heading, [
    ['By signature', [afterCompaction(signatures, result)]],
    [
      'Analysers',
      analysers.map(
        ({ signature, outputs, faults, aliased }) =>
          `${signature}  ${plural(outputs.length, 'output')}, ${plural(faults, 'fault')}, ${count(aliased)} aliased`,
      ),
    ],
    [
      'Resolution',
      [
        suspects(signatures.resolution, 'signature'),
        analysers.length > 1 && suspects(signatures.passFailResolution, 'failing analysers'),
        suspects(signatures.firstFailingResolution, 'first failing patterns'),
        !!search && `${spread(search.methods[0].suspects, 'suspects')} after a search`,
      ],
    ],
    ['Search', search && methods ? [plural(search.points, 'diagnostic point'), ...methods] : []],
    ['Self-test', [duration(timing.selfTestMs)]],
  ]);
}

function circular(
  result: Timed & { signatures: SignatureTotals; path: { cells: number; signature: string } },
  heading: Heading,
): string {
  const { signatures, path, timing } = result;
  return summary(result, heading, [
    ['By signature', [afterCompaction(signatures, result)]],
    ['Path', [`${plural(path.cells, 'cell')}, signature ${path.signature}`]],
    ['Resolution', [suspects(signatures.resolution, 'signature')]],
    ['Self-test', [duration(timing.selfTestMs)]],
  ]);
}

export const SELF_TEST_SUMMARIES = { bist, circular };
