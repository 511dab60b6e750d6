/** The cards about the run itself. */
import { plural } from '../../common/wording.ts';
import { designCounts } from '../../model/design.ts';
import { count, duration } from '../summary.ts';
import type { ReportedJob } from './job.ts';
import { absent, type Content, card, html, type Markup, note, table } from './markup.ts';

/** A setting may list thousands of names. */
const SETTING_LETTERS = 400;

export function mismatches({ result }: ReportedJob): Markup {
  const { compared, total, first } = result.mismatches;
  const framed = (content: Content): Markup => card('mismatches', 'Response mismatches', content);
  if (compared === 0) return framed(absent('The patterns give no expected values to compare.'));
  if (total === 0)
    return framed(note(`None: the good circuit gives all ${plural(compared, 'expected value')}.`));
  return framed([
    note([
      `The good circuit differs from ${count(total)} of ${plural(compared, 'expected value')}.`,
      first.length < total && ` These are the first ${first.length}.`,
    ]),
    table(
      [['Pattern'], ['Output', 'name'], ['Expected', 'number'], ['Simulated', 'number']],
      first.map(({ pattern, output, expected, actual }) => [pattern, output, expected, actual]),
    ),
  ]);
}

function facts(entries: [string, Content][]): Markup {
  return html`<dl>${entries.map(([term, value]) => html`<dt>${term}</dt><dd>${value}</dd>`)}</dl>`;
}

/** The request as the API spells it, with the defaults that decide the figures. */
export function settings({ request, faults }: ReportedJob): Markup {
  const defaults = { kind: 'simulate', mode: 'scan', faultModel: faults.model, faultList: faults.list };
  const entries = Object.entries({ ...defaults, ...request }).map(([name, value]): [string, Content] => {
    const text = typeof value === 'string' ? value : String(JSON.stringify(value));
    return [
      name,
      html`<code>${text.slice(0, SETTING_LETTERS)}${text.length > SETTING_LETTERS && '…'}</code>`,
    ];
  });
  return card('settings', 'Settings', facts(entries), 'half');
}

export function circuitAndRun({ id, design, result: { timing } }: ReportedJob): Markup {
  const { inputs, outputs, flipFlops, gates, levels } = designCounts(design);
  const times = Object.entries(timing)
    .filter(([name]) => name.endsWith('Ms'))
    .map(([name, ms]) => `${name.slice(0, -2).replace(/[A-Z]/g, '-$&').toLowerCase()} ${duration(ms)}`);
  const entries: [string, Content][] = [
    ['Ports', `${plural(inputs, 'input')}, ${plural(outputs, 'output')}`],
    ['Gates', `${count(gates)}, in ${plural(levels, 'level')}`],
    ['Flip-flops', flipFlops],
    ['Time', times.join(', ')],
    ['Threads', `${timing.threads}, by ${timing.partition}`],
    ['Job', html`<code>${id}</code>`],
  ];
  return card('run', 'Circuit and run', facts(entries), 'half');
}
