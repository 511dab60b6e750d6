/** The figures at the top of the page. */
import type { Efficiency } from '../../analysis/generation/summary.ts';
import { percent as shareOf } from '../../analysis/grading/coverage.ts';
import type { GradeResult } from '../../analysis/grading/summary.ts';
import { plural } from '../../common/wording.ts';
import type { Status } from '../../faults/status.ts';
import { count, percent } from '../summary.ts';
import type { ReportedJob } from './job.ts';
import { bar, type Content, card, html, type Markup, note, table } from './markup.ts';

/** In the order of the bar. */
const MEANINGS: Record<Status, string> = {
  detected: 'A known output differs from the good one',
  implied: 'Detected by shifting the scan chains',
  possible: 'A known output turns X; no credit',
  undetected: 'No pattern of this test detects it',
  aborted: 'Test generation gave up',
  redundant: 'Proved to have no test',
  untestable: 'Tied, or with no path to an output',
};

function tile(label: string, value: number, definition: Content): Markup {
  return html`<div class="tile"><h2>${label}</h2><p class="figure">${percent(value)}</p>${note(definition)}</div>`;
}

export function headline({ result, request }: ReportedJob): Markup {
  const { collapsed, defects, sequential } = result;
  const faults: GradeResult['faults'] & Partial<Efficiency> = result.faults;
  const part = (detected: number, total: number, noun: string, nouns?: string): Markup =>
    html`<b>${detected} of ${plural(total, noun, nouns)}</b>`;
  const testable = faults.total - faults.untestable - faults.redundant;
  const others = defects?.gateRedundant ? defects.withoutGateRedundant : undefined;
  return html`<section id="headline" class="tiles">${[
    tile('Fault coverage', faults.coverage, [
      part(faults.detected, faults.total, 'fault'),
      faults.implied > 0 ? '(detected + implied) / total' : 'detected / total',
      request.after !== undefined && ', jointly with the earlier job',
    ]),
    tile('Test coverage', faults.testCoverage, [
      part(faults.detected, testable, 'fault'),
      'without untestable and redundant',
    ]),
    !defects &&
      tile('Collapsed coverage', collapsed.coverage, [
        part(collapsed.detected, collapsed.total, 'class', 'classes'),
        'equivalent faults count once',
      ]),
    others &&
      tile('Without gate-redundant', others.coverage, [
        part(others.detected, others.total, 'defect'),
        'those that some input of the cell exposes',
      ]),
    faults.weightedCoverage !== undefined &&
      tile('Weighted coverage', faults.weightedCoverage, 'each fault counts by its probability'),
    faults.effectiveness !== undefined &&
      tile('Effectiveness', faults.effectiveness, '(detected + redundant) / total'),
    sequential &&
      tile('Detected directly', sequential.sA, [
        part(sequential.direct, faults.total, 'fault'),
        'before they disturb the state',
      ]),
  ]}</section>\n`;
}

export function statuses({ result: { faults } }: ReportedJob): Markup {
  const counts = { ...faults, detected: faults.detected - faults.implied };
  const present = (Object.keys(MEANINGS) as Status[]).filter((status) => counts[status] > 0);
  const share = (status: Status): number => shareOf(counts[status], faults.total);
  return card('statuses', 'Fault statuses', [
    bar(...present.map((status): [string, number] => [status, share(status)])),
    table(
      [['Status'], ['Meaning', 'wide'], ['Faults', 'number'], ['Share', 'number']],
      present.map((status) => [
        html`<span class="status ${status}">${status}</span>`,
        MEANINGS[status],
        counts[status],
        percent(share(status)),
      ]),
    ),
  ]);
}

export function warnings({ result }: ReportedJob): Content {
  const items = result.warnings.map((warning) => html`<li>${warning}</li>`);
  return items.length > 0 && card('warnings', plural(items.length, 'warning'), html`<ul>${items}</ul>`);
}

/** The defects that are in no total. */
export function notSimulated({ result: { defects } }: ReportedJob): Content {
  if (!defects?.notSimulated.total) return false;
  const { total, first } = defects.notSimulated;
  return card('not-simulated', 'Defects not simulated', [
    note(html`${count(total)} could not be graded exactly, and no figure counts them.
      <code>--write-not-simulated</code> lists them all.`),
    table(
      [['Site', 'name'], ['Type', 'name'], ['Reason'], ['Line', 'number']],
      first.map(({ site, type, reason, line }) => [site, type, reason, line]),
    ),
  ]);
}
