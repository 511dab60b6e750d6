/** The faults that do not count as detected. Their rows travel compressed, and the page's script lists them. */
import { gzipSync } from 'node:zlib';
import { explanationAt, summariseReasons } from '../../analysis/testability/explanation.ts';
import { REASON, REASONS } from '../../analysis/testability/reason-names.ts';
import type { Reasons } from '../../analysis/testability/reasons.ts';
import { FaultlineError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { faultName } from '../../faults/fault-set.ts';
import { countsAsDetected, STATUS, STATUSES } from '../../faults/status.ts';
import { printable } from '../printable.ts';
import { count } from '../summary.ts';
import { REASON_TEXTS } from '../testability.ts';
import { reasonsOf } from '../views/reasons.ts';
import type { Batch, Legend } from './browser/data.ts';
import type { ReportedJob } from './job.ts';
import { absent, type Column, type Content, card, dataBlock, html, Markup, note, table } from './markup.ts';

/** What a browser holds with ease: rows by default, and the letters of their names at most. */
export const MISSED_LISTED = 2_000_000;
const MAX_LETTERS = 2 ** 28;
/** A batch unpacks within a frame or two. */
const BATCH_LETTERS = 2 ** 20;

const COLUMNS: Column[] = [['Site', 'name'], ['Type', 'name'], ['Status']];
const REASON_COLUMNS: Column[] = [['Reason'], ['Net', 'name'], ['Stopped at', 'name']];

/** The card, and the rows, which belong at the end of the page so that nothing waits for them. */
export function missedFaults(
  job: ReportedJob,
  crew: Crew,
  limit: number,
): { section: Markup; rows: Markup[] } {
  const { total, detected } = job.result.faults;
  const framed = (content: Content): Markup => card('missed', 'Undetected faults', content);
  if (detected === total) return { section: framed(absent('No fault is missed.')), rows: [] };
  const { reasons, excuse } = tryReasons(job, crew);
  const rows: Markup[] = [];
  let listed = 0;
  for (const batch of batchesOf(job, reasons, limit)) {
    crew.checkpoint();
    listed += batch.names.length;
    const packed = gzipSync(JSON.stringify(batch), { level: 3 }).toString('base64');
    rows.push(html`<script type="application/gzip" class="batch">${new Markup(packed)}</script>\n`);
  }
  const section = framed([
    reasons ? reasonTables(job, reasons) : absent(`There are no reasons to show. ${excuse}`),
    listed < total - detected &&
      absent(html`Only the first ${listed} of ${plural(total - detected, 'missed fault')} are in this page.
        <code>--write-faults</code> and <code>--write-reasons</code> list them all.`),
    listed > 0 && searchForm(job, reasons),
  ]);
  return { section, rows };
}

function tryReasons(job: ReportedJob, crew: Crew): { reasons?: Reasons; excuse?: string } {
  try {
    return { reasons: reasonsOf(job, crew) };
  } catch (error) {
    if (error instanceof FaultlineError && ['no-reasons', 'too-long'].includes(error.code))
      return { excuse: error.message };
    throw error;
  }
}

function* batchesOf(job: ReportedJob, reasons: Reasons | undefined, limit: number): Iterable<Batch> {
  const { design, faults, status } = job;
  const explain = reasons && explainer(job, reasons);
  let batch: Batch = { status: [], reason: [], names: [] };
  let [listed, letters, flushed] = [0, 0, 0];
  for (let fault = 0; fault < status.length && listed < limit && letters < MAX_LETTERS; fault++) {
    if (countsAsDetected(status[fault])) continue;
    const { site, type } = faultName(design.netlist, faults, fault);
    // Each missed fault has a reason, in the same order.
    const line = `${cellText(site)}\t${cellText(type)}${explain?.(listed) ?? ''}`;
    if (reasons) batch.reason.push(reasons.reason[listed]);
    batch.status.push(status[fault]);
    batch.names.push(line);
    listed++;
    letters += line.length;
    if (letters - flushed < BATCH_LETTERS) continue;
    yield batch;
    batch = { status: [], reason: [], names: [] };
    flushed = letters;
  }
  if (batch.names.length > 0) yield batch;
}

/** The cells that follow a row's type. Those of lost effects are kept, as thousands may end on one wide net. */
function explainer(job: ReportedJob, reasons: Reasons): (at: number) => string {
  const lostOn = new Array<string | undefined>(job.design.netlist.netNames.length);
  const cellsOf = (at: number): string => {
    const { net, stoppedAt } = explanationAt(job, reasons, at);
    return `\t${cellText(net)}\t${stoppedAt.map(cellText).join(' ')}`;
  };
  return (at) => {
    if (reasons.reason[at] !== REASON.lost) return cellsOf(at);
    const cells = lostOn[reasons.place[at]] ?? cellsOf(at);
    lostOn[reasons.place[at]] = cells;
    return cells;
  };
}

/** Nearly every name is plain ASCII, which is quick to see. */
const cellText = (name: string): string =>
  /[^ -~]/.test(name) ? printable(name).replace(/[\t\n]/g, ' ') : name;

function reasonTables(job: ReportedJob, all: Reasons): Markup {
  const { reasons, hotSpots } = summariseReasons(job, all);
  const byReason = REASONS.filter((name) => reasons[name] > 0)
    .sort((a, b) => reasons[b] - reasons[a])
    .map((name) => [name, REASON_TEXTS[name], reasons[name]]);
  const byNet = hotSpots
    .slice(0, 5)
    .map(({ net, faults }) => [html`<a href="#missed" data-search="net:${net}">${net}</a>`, faults]);
  const faults: Column = ['Faults', 'number'];
  return html`<div class="pair">${[
    table([['Reason'], ['Meaning', 'wide'], faults], byReason),
    byNet.length > 0 && table([['Nets where most effects end', 'name'], faults], byNet),
  ]}</div>`;
}

function menu(id: string, names: readonly string[], label: (index: number) => string | false): Markup {
  const options = names.map((_, index) => {
    const text = label(index);
    return text && html`<option value="${index}">${text}</option>`;
  });
  return html`<select id="${id}" aria-label="${id}"><option value="">Any ${id}</option>${options}</select>`;
}

function searchForm({ result: { faults } }: ReportedJob, reasons?: Reasons): Content {
  const present = STATUSES.filter((name) => !countsAsDetected(STATUS[name]) && faults[name] > 0);
  const legend: Legend = { statuses: STATUSES, reasons: REASONS };
  return [
    html`<div class="controls"><input type="search" id="search" aria-label="Search the faults" spellcheck="false"
      placeholder="Search ${count(faults.total - faults.detected)} faults: words, * for any text, site:prefix, net:name">${[
        menu('status', STATUSES, (index) => present.includes(STATUSES[index]) && STATUSES[index]),
        reasons && menu('reason', REASONS, (index) => reasons.reason.includes(index) && REASONS[index]),
      ]}</div>`,
    html`<div id="list">${table(reasons ? [...COLUMNS, ...REASON_COLUMNS] : COLUMNS, [])}</div>`,
    html`<div class="pager"><output id="found"></output>
      <button id="previous" disabled>Previous</button><button id="next" disabled>Next</button></div>`,
    html`<noscript>${note('The list needs JavaScript.')}</noscript>`,
    dataBlock('legend', legend),
  ];
}
