/** Results as text for a terminal. */
import type { Comparison } from '../analysis/comparison.ts';
import type { Coverage } from '../analysis/grading/coverage.ts';
import type { GradeResult } from '../analysis/grading/summary.ts';
import { grouped, plural } from '../common/wording.ts';
import { STATUSES } from '../faults/status.ts';
import { printable } from './printable.ts';

/** The most lines of a list. The rest is in the JSON. */
const LISTED = 5;

/** To two places. It reads 100.00 only if nothing is missed. */
export function percent(value: number): string {
  return `${(value < 100 ? Math.min(value, 99.99) : value).toFixed(2)} %`;
}

export const count = grouped;
export const duration = (ms: number): string =>
  ms < 1000 ? `${ms.toPrecision(ms < 100 ? 2 : 3)} ms` : `${(ms / 1000).toFixed(2)} s`;
export const figure = (value: number, note: string): string => `${percent(value).padStart(8)}  ${note}`;
const share = ({ coverage, detected, total }: Coverage, note = ''): string =>
  figure(coverage, `${count(detected)} of ${count(total)}${note}`);

/** A label, and the lines beside it. With no lines it is left out. */
type Section = [label: string, lines: (string | false)[]];

function layOut(title: string, sections: Section[]): string {
  const lines = sections.flatMap(([label, texts]) =>
    texts.filter(Boolean).map((text, index) => `  ${(index === 0 ? label : '').padEnd(16)}${text}`),
  );
  return printable([title, '', ...lines].join('\n'));
}

/** A grading's result. `job` is its id on a server, and `more` is what its kind adds. */
export function summary(
  result: GradeResult,
  { design, job }: { design: string; job?: string },
  more: Section[] = [],
): string {
  const { faults, collapsed, detections, nDetect = [], timing } = result;
  const list = /^[a-z]+$/.test(faults.list) ? faults.list : 'listed';
  const undetectable = faults.untestable + faults.redundant;
  const statuses = STATUSES.filter((status) => status !== 'detected' && faults[status] > 0);
  const threads = `${plural(timing.threads, 'thread')}, by ${timing.partition}`;
  return layOut(
    `${design}: ${plural(result.patterns, 'pattern')}, ${plural(faults.total, 'fault')} (${list})`,
    [
      ['Fault coverage', [share(faults)]],
      ['Collapsed', [list !== 'collapsed' && !result.defects && share(collapsed)]],
      [
        'Test coverage',
        [
          undetectable > 0 &&
            figure(faults.testCoverage, `without ${count(undetectable)} that no test can detect`),
        ],
      ],
      [
        'Weighted',
        [faults.weightedCoverage !== undefined && figure(faults.weightedCoverage, 'by probability')],
      ],
      ['Defects', defectLines(result)],
      [
        'N-detect',
        spread(nDetect).map((point) =>
          share({ ...point, total: faults.total }, `, by ${plural(point.n, 'pattern')} or more`),
        ),
      ],
      ['Worst blocks', worstBlocks(result)],
      ['Faults', [statuses.map((status) => `${count(faults[status])} ${status}`).join(', ')]],
      ['Split', split(result)],
      ['Detections', [detections !== undefined && count(detections)]],
      ['Responses', responses(result)],
      ...more,
      [
        'Time',
        [`${duration(timing.compileMs)} to compile, ${duration(timing.simulateMs)} to simulate (${threads})`],
      ],
      ['Job', [job ?? false]],
      ['Warnings', result.warnings],
    ],
  );
}

/** A few of the items, evenly spaced from the first to the last. */
function spread<Item>(items: Item[]): Item[] {
  if (items.length <= LISTED) return items;
  return Array.from({ length: LISTED }, (_, k) => items[Math.round((k * (items.length - 1)) / (LISTED - 1))]);
}

function defectLines({ defects }: GradeResult): Section[1] {
  if (!defects) return [];
  const { gateRedundant, withoutGateRedundant: others, notSimulated } = defects;
  const without = `without ${count(gateRedundant)} gate-redundant`;
  return [
    gateRedundant > 0 && share(others, `, ${without}`),
    gateRedundant > 0 &&
      others.weightedCoverage !== undefined &&
      figure(others.weightedCoverage, `by probability, ${without}`),
    ...notSimulated.first
      .slice(0, LISTED)
      .map(({ site, type, reason }) => `not simulated: ${site} ${type} (${reason})`),
  ];
}

function worstBlocks({ hierarchy }: GradeResult): string[] {
  const worst = hierarchy.filter(({ coverage }) => coverage < 100).sort((a, b) => a.coverage - b.coverage);
  return worst.slice(0, LISTED).map((block) => share(block, ` in ${block.instance}`));
}

function split({ sequential }: GradeResult): string[] {
  if (!sequential) return [];
  return [
    figure(sequential.sA, `s(A): ${count(sequential.direct)} detected before they disturb the state`),
    figure(sequential.sB, `s(B): ${count(sequential.throughState)} followed through the state`),
  ];
}

function responses({ mismatches: { compared, total, first } }: GradeResult): string[] {
  if (compared === 0) return [];
  if (total === 0) return [`all ${count(compared)} as expected`];
  const listed = first
    .slice(0, LISTED)
    .map(
      ({ pattern, output, expected, actual }) =>
        `pattern ${pattern}: ${output} is ${actual}, not ${expected}`,
    );
  return [`${count(total)} of ${count(compared)} not as expected`, ...listed];
}

/** What changed between two gradings, with the first few faults of each kind. */
export function comparisonSummary({ summary: totals, changes }: Comparison): string {
  const listed = (kind: Comparison['changes'][number]['change']): Section[1] => {
    const first = changes.filter(({ change }) => change === kind).slice(0, 2 * LISTED);
    const more = totals[kind] - first.length;
    return [...first.map(({ site, type }) => `${site} ${type}`), more > 0 && `and ${count(more)} more`];
  };
  return layOut(`${plural(totals.lost, 'fault')} lost, ${count(totals.found)} found`, [
    ['Baseline', [share(totals.before)]],
    ['Current', [share(totals.after)]],
    ['Lost', listed('lost')],
    ['Found', listed('found')],
    ['Added', listed('added')],
    ['Removed', listed('removed')],
  ]);
}
