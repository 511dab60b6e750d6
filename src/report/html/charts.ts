/** The cards with a chart. The page's script draws each from the data beside it. */
import { nDetectCoverage } from '../../analysis/grading/coverage.ts';
import { keeps } from '../../analysis/grading/options.ts';
import { plural } from '../../common/wording.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { count, percent } from '../summary.ts';
import type { Bars, Charts } from './browser/data.ts';
import { notKept, type ReportedJob } from './job.ts';
import { absent, type Content, card, dataBlock, html, type Markup, note } from './markup.ts';
import { pictureOf } from './table-picture.ts';

/** N-detect goes this far where the job has counts and named no N. */
const USUAL_N = 10;

const NO_PATTERNS = absent('The test has no patterns.');

function chart<Name extends keyof Charts>(name: Name, description: string, data: Charts[Name]): Markup {
  return html`<div class="chart" id="${name}-chart" role="img" aria-label="${description}"></div>
    <p class="readout"></p>${dataBlock(name, data)}`;
}

export function curve({ result }: ReportedJob): Markup {
  const points = result.curve.filter(({ patterns }) => patterns > 0);
  const content = [
    note(html`Fault coverage after each pattern.
      <label><input type="checkbox" id="logarithmic" ${result.patterns > 100 && 'checked'}> Logarithmic</label>`),
    chart('curve', 'Fault coverage against the number of patterns', {
      patterns: points.map(({ patterns }) => patterns),
      coverage: points.map(({ coverage }) => coverage),
      readouts: points.map(
        ({ patterns, coverage, detected }) =>
          `${percent(coverage)} (${plural(detected, 'fault')}) after ${plural(patterns, 'pattern')}`,
      ),
    }),
  ];
  return card('curve', 'Coverage curve', points.length > 0 ? content : NO_PATTERNS, 'half');
}

/** The bins are 0, 1, 2–3, 4–7 and so on. Counts that stopped at `cap` get a bin of their own. */
export function histogramOf(detections: Uint32Array, cap = Infinity): Bars {
  const binOf = (times: number): number => 32 - Math.clz32(times);
  const capped = cap < Infinity ? binOf(cap - 1) + 1 : -1;
  const bins = new Int32Array(34);
  for (const times of detections) bins[times >= cap ? capped : binOf(times)]++;
  const values = [...bins.subarray(0, Math.max(1, bins.findLastIndex(Boolean)) + 1)];
  const leastOf = (bin: number): number => (bin === capped ? cap : Math.floor(2 ** (bin - 1)));
  const readouts = values.map((faults, bin) => {
    const [least, most] = [leastOf(bin), Math.min(2 ** bin, cap) - 1];
    const range = least === most ? plural(least, 'pattern') : `${count(least)}–${count(most)} patterns`;
    return `${plural(faults, 'fault')} by ${bin === capped ? `${plural(cap, 'pattern')} or more` : range}`;
  });
  return { labels: values.map((_, bin) => count(leastOf(bin))), values, readouts };
}

/** Faults that count as detected though no pattern of the job detects them. */
function uncounted({ request, result }: ReportedJob): string {
  if (request.after) return ' Those of the earlier job were not simulated, and count as 0.';
  return result.faults.implied > 0 ? ' Implied faults count as 0.' : '';
}

export function histogram(job: ReportedJob): Markup {
  const { detections } = job.outcome;
  const cap = keeps(job.request.detail, 'counts') ? undefined : job.request.nDetect;
  const content = detections && [
    note(['Faults, by how many patterns detect them.', uncounted(job)]),
    chart('histogram', 'A histogram of detection counts', histogramOf(detections, cap)),
  ];
  return card('histogram', 'Detection counts', content ?? notKept(job, 'detection counts', 'counts'), 'half');
}

export function nDetect(job: ReportedJob): Markup {
  const { detections } = job.outcome;
  const points = job.result.nDetect ?? (detections && nDetectCoverage(detections, USUAL_N));
  const content = points && [
    note(['The share of faults that at least N patterns detect.', uncounted(job)]),
    chart('n-detect', 'N-detect coverage against N', {
      labels: points.map(({ n }) => count(n)),
      values: points.map(({ coverage }) => coverage),
      readouts: points.map(
        ({ n, coverage, detected }) =>
          `${percent(coverage)} (${plural(detected, 'fault')}) by ${plural(n, 'pattern')} or more`,
      ),
    }),
  ];
  return card('n-detect', 'N-detect coverage', content ?? notKept(job, 'N-detect counts', 'counts'), 'half');
}

export function faultTable(job: ReportedJob, crew: Crew): Markup {
  const framed = (content: Content): Markup => card('table', 'Fault table', content, 'half');
  if (!job.outcome.table) return framed(notKept(job, 'fault table', 'table'));
  if (job.result.patterns === 0 || job.status.length === 0) return framed(absent('The table is empty.'));
  const { picture, sampled } = pictureOf(job.outcome.table, job.outcome.firstPattern, crew);
  return framed([
    note([
      'Stronger colour is more detections. Faults are in order of first detection.',
      sampled < picture.faults && ` Drawn from an even sample of ${plural(sampled, 'fault')}.`,
    ]),
    chart('table', 'A picture of the fault table', picture),
  ]);
}
