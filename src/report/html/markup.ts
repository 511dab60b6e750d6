/** HTML in which every value is text, unless it is itself `Markup`. */
import { printable } from '../printable.ts';
import { count } from '../summary.ts';

export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

/** `false` and `undefined` write nothing, and a number gets its separators. */
export type Content = Markup | string | number | false | undefined | Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  if (typeof content === 'number') return count(content);
  return printable(content || '').replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + sourceOf(values[index])).join(''));
}

/** A titled box. Two that are `half` stand side by side on a wide screen. */
export function card(id: string, title: string, content: Content, width: 'full' | 'half' = 'full'): Markup {
  return html`<section id="${id}" class="card ${width}"><h2>${title}</h2>${content}</section>\n`;
}

export const note = (content: Content): Markup => html`<p class="note">${content}</p>`;

/** Stands where the job has nothing to show, and says why. */
export const absent = (content: Content): Markup => html`<p class="absent">${content}</p>`;

/** A heading, and the class of its cells. */
export type Column = [heading: string, style?: 'name' | 'number' | 'wide'];

export function table(columns: Column[], rows: Content[][]): Markup {
  const head = columns.map(([heading, style]) => html`<th class="${style}">${heading}</th>`);
  const body = rows.map(
    (cells) => html`<tr>${cells.map((cell, at) => html`<td class="${columns[at][1]}">${cell}</td>`)}</tr>\n`,
  );
  return html`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** Shares of a whole in percent, end to end. It is SVG because the page's policy allows no `style` attribute. */
export function bar(...shares: [style: string, percent: number][]): Markup {
  let end = 0;
  const parts = shares.map(([style, percent]) => {
    end += percent;
    return html`<rect class="${style}" x="${(end - percent).toFixed(2)}%" width="${percent.toFixed(2)}%" height="100%"/>`;
  });
  return html`<svg class="bar" aria-hidden="true">${parts}</svg>`;
}

/** Data for the page's script. With no `<` in it, nothing can end the element. */
export function dataBlock(id: string, value: object): Markup {
  const json = new Markup(JSON.stringify(value).replaceAll('<', '\\u003c'));
  return html`<script type="application/json" id="${id}-data">${json}</script>`;
}
