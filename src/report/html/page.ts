/** The report: one HTML page that needs no other file. */
import { VERSION } from '../../common/version.ts';
import { plural } from '../../common/wording.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { defineFile } from '../download.ts';
import { percent } from '../summary.ts';
import { assets } from './assets.ts';
import { blocks } from './blocks.ts';
import { curve, faultTable, histogram, nDetect } from './charts.ts';
import type { ReportedJob } from './job.ts';
import { html, Markup } from './markup.ts';
import { MISSED_LISTED, missedFaults } from './missed.ts';
import { headline, notSimulated, statuses, warnings } from './overview.ts';
import { circuitAndRun, mismatches, settings } from './run.ts';

const LINKS = {
  curve: 'Charts',
  blocks: 'Hierarchy',
  missed: 'Undetected',
  mismatches: 'Responses',
  settings: 'Settings',
};

function header({ design, faults, request, result }: ReportedJob): Markup {
  const links = Object.entries(LINKS).map(([id, label]) => html`<a href="#${id}">${label}</a>`);
  const test = plural(result.patterns, `${request.mode ?? 'scan'} pattern`);
  return html`<header><div><p class="kicker">Fault coverage report</p><h1>${design.netlist.name}</h1>
    <p class="note">${test} against ${plural(result.faults.total, `${faults.model} fault`)}</p></div>
    <nav>${links}</nav></header>`;
}

export const reportPage = defineFile(
  import.meta.url,
  'report',
  [{ name: 'html', extension: 'html', mediaType: 'text/html' }],
  function* ({ job, crew }: { job: ReportedJob; crew: Crew }, { limit = MISSED_LISTED }: { limit?: number }) {
    // This comes first, as it throws a conflict for a job with no grades.
    const { model } = job.faults;
    const { script, style, policy } = assets();
    const missed = missedFaults(job, crew, limit);
    yield html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${job.design.netlist.name}: ${percent(job.result.faults.coverage)} ${model} coverage</title>
<link rel="icon" href="data:,"><style>${new Markup(style)}</style></head>
<body>${header(job)}<main>${[
      headline(job),
      warnings(job),
      statuses(job),
      curve(job),
      faultTable(job, crew),
      histogram(job),
      nDetect(job),
      blocks(job),
      missed.section,
      notSimulated(job),
      mismatches(job),
      settings(job),
      circuitAndRun(job),
    ]}</main>
<footer class="note">Made by faultline ${VERSION}. Charts by uPlot, under the MIT licence.</footer>
`.source;
    for (const batch of missed.rows) yield batch.source;
    yield `<script type="module">${script}</script></body></html>\n`;
  },
);
