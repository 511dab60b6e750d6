/** Diagnoses as a terminal shows them. */
import type { Backtrace } from '../analysis/diagnosis/backtrace.ts';
import type { Diagnosis, LogCounts } from '../analysis/diagnosis/diagnose.ts';
import type { ModuleDiagnosis } from '../analysis/diagnosis/modules.ts';
import { grouped, listSome, plural } from '../common/wording.ts';
import { printable } from './printable.ts';
import type { DiagnosabilityPage, GroupRow } from './views/diagnosability.ts';

const ROWS_SHOWN = 50;

/** Columns under their headings, with numbers to the right. No rows give no lines. */
function table(headings: string[], all: (string | number)[][]): string[] {
  if (all.length === 0) return [];
  const rows = [headings, ...all.slice(0, ROWS_SHOWN)];
  const widths = headings.map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  const pad = (cell: string | number, column: number): string =>
    String(cell)[typeof all[0][column] === 'number' ? 'padStart' : 'padEnd'](widths[column]);
  const more = all.length > ROWS_SHOWN ? [`  and ${all.length - ROWS_SHOWN} more; --json lists all`] : [];
  return [...rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd()), ...more];
}

function report(
  { failures, failingPatterns, appliedPatterns, byOutput, warnings }: LogCounts & { warnings: string[] },
  lines: string[],
): string {
  const patterns = `${grouped(failingPatterns)} of ${plural(appliedPatterns, 'pattern')} failed`;
  const opening = byOutput ? `${patterns}, with ${plural(failures, 'failure')}.` : `${patterns}.`;
  return printable([opening, ...lines, ...warnings.map((warning) => `Warning: ${warning}`)].join('\n'));
}

export function diagnosisText(diagnosis: Diagnosis): string {
  const { candidates, cover, nextPattern } = diagnosis;
  const exact = candidates.filter(({ exact }) => exact).length;
  const rows = candidates.map(({ rank, site, type, score, explained, missed, mispredicted }) => [
    rank,
    site,
    type,
    score.toFixed(3),
    explained,
    missed,
    mispredicted,
  ]);
  const lines = [
    exact > 0 ? `${plural(exact, 'fault matches', 'faults match')} exactly.` : 'No fault matches exactly.',
    ...table(['rank', 'site', 'type', 'score', 'explained', 'missed', 'mispredicted'], rows),
  ];
  if (cover?.faults.length) {
    const faults = cover.faults.map(({ site, type }) => `${site} ${type}`).join(' + ');
    lines.push(`Covering set: ${faults}, with ${plural(cover.unexplained, 'failure')} left unexplained.`);
  }
  if (nextPattern) {
    const { pattern, by, split } = nextPattern;
    lines.push(
      `Apply pattern ${pattern} next: ${by === 'outputs' ? 'its failing outputs split' : 'it splits'} the suspects ${split.join(' to ')}.`,
    );
  }
  return report(diagnosis, lines);
}

export function moduleDiagnosisText(diagnosis: ModuleDiagnosis): string {
  const { modules } = diagnosis;
  const exact = modules.filter(({ exact }) => exact).length;
  const rows = modules.map(
    ({ rank, site, cellType, suspicion, explained, contradictions, failingVectors, defects = [] }) => [
      rank,
      site,
      cellType,
      suspicion,
      explained,
      contradictions,
      listSome(failingVectors, 4),
      listSome(defects, 4),
    ],
  );
  return report(diagnosis, [
    `${exact > 0 ? plural(exact, 'cell explains', 'cells explain') : 'No cell explains'} every failing pattern.`,
    ...table(
      ['rank', 'site', 'cell', 'suspicion', 'explained', 'contradictions', 'fails for', 'defects'],
      rows,
    ),
  ]);
}

/** `suspects` are the groups that were asked for by their failing outputs. */
export function diagnosabilityText({ summary, advice }: DiagnosabilityPage, suspects?: GroupRow[]): string {
  const { outputs, blocks, groups, largest, meanGroup, meanSuspects } = summary;
  const lines = [
    `${plural(outputs, 'output')} split ${plural(blocks, 'block')} into ${plural(groups, 'group')}: ${meanGroup.toFixed(1)} blocks on average, ${largest} at most.`,
    `A faulty block leaves ${meanSuspects.toFixed(1)} suspects on average.`,
    ...table(
      ['observe', 'groups', 'suspects'],
      advice.map(({ site, groups, meanSuspects }) => [site, groups, meanSuspects.toFixed(1)]),
    ),
  ];
  if (suspects) {
    lines.push(
      `${plural(suspects.length, 'group reaches', 'groups reach')} all the failing outputs.`,
      ...table(
        ['outputs', 'blocks'],
        suspects.map(({ outputs, blocks }) => [outputs.length, listSome(blocks)]),
      ),
    );
  }
  return printable(lines.join('\n'));
}

export function backtraceText({ visited, steps }: Backtrace): string {
  const sufficient = steps.filter(({ sufficient }) => sufficient).length;
  const rows = steps.map(({ site, type, block, sufficient }) => [
    site,
    type,
    block,
    sufficient ? 'yes' : 'no',
  ]);
  const opening = `The direction rule keeps ${steps.length} of ${plural(visited, 'node')}; ${sufficient} can cause the failure alone.`;
  return printable([opening, ...table(['site', 'type', 'block', 'alone'], rows)].join('\n'));
}
