import { type BlockCoverage, coverageByHierarchy } from '../../analysis/grading/hierarchy.ts';
import { plural } from '../../common/wording.ts';
import { percent } from '../summary.ts';
import { worstFirst } from '../views/hierarchy.ts';
import type { ReportedJob } from './job.ts';
import { absent, bar, type Column, type Content, card, html, type Markup, note, table } from './markup.ts';

/** The rows in plain sight, and the most in all. */
const SHOWN = 12;
const LISTED = 500;

const COLUMNS: Column[] = [
  ['Block', 'name'],
  ['', 'wide'],
  ['Coverage', 'number'],
  ['Test coverage', 'number'],
  ['Missed', 'number'],
  ['Faults', 'number'],
];

function cellsOf({ instance, coverage, testCoverage, detected, total }: BlockCoverage): Content[] {
  return [
    detected < total ? html`<a href="#missed" data-search="site:${instance}/">${instance}</a>` : instance,
    bar(['detected', coverage], ['undetected', 100 - coverage]),
    percent(coverage),
    percent(testCoverage),
    total - detected,
    total,
  ];
}

/** Coverage by hierarchy, the worst blocks first. */
export function blocks({ design, faults, status }: ReportedJob): Markup {
  const all = coverageByHierarchy(design.netlist, faults, status).sort(worstFirst);
  const rows = all.slice(0, LISTED).map(cellsOf);
  const rest = rows.slice(SHOWN);
  const content = [
    note('The worst first. A block includes those within it, and its name leads to its missed faults.'),
    table(COLUMNS, rows.slice(0, SHOWN)),
    rest.length > 0 &&
      html`<details><summary>${plural(rest.length, 'more block')}</summary>${table(COLUMNS, rest)}</details>`,
    all.length > LISTED &&
      note(
        html`These are the worst ${LISTED} of ${all.length}. <code>--write-hierarchy</code> lists them all.`,
      ),
  ];
  const flat = absent('No fault lies inside a module instance: the netlist is flat.');
  return card('blocks', 'Coverage by hierarchy', all.length > 0 ? content : flat);
}
