/** The list of missed faults. Only one page of it is ever in the document. */
import type { Batch, Legend } from './data.ts';
import { byId, bytesOf, count } from './dom.ts';
import { matcherOf } from './query.ts';

const PAGE = 20;
/** A search gives way to the keyboard and the screen after this long. */
const SLICE_MS = 30;

async function unpack(element: Element): Promise<Batch> {
  const packed = new Blob([bytesOf(element.textContent)]);
  element.remove();
  return new Response(packed.stream().pipeThrough(new DecompressionStream('gzip'))).json();
}

export class FaultList {
  private readonly legend: Legend;
  /** Each is unpacked when a search first comes to it. */
  private readonly batches: (() => Promise<Batch>)[];
  private readonly search = byId<HTMLInputElement>('search');
  private readonly menus = ['status', 'reason'].map(
    (id) => byId<HTMLSelectElement>(id) as HTMLSelectElement | null,
  );
  /** The rows that the latest search has found so far. */
  private found: { batch: Batch; rows: number[] }[] = [];
  private isComplete = false;
  private first = 0;

  constructor(legend: Legend) {
    this.legend = legend;
    this.batches = Array.from(document.querySelectorAll('.batch'), (element) => {
      let batch: Promise<Batch> | undefined;
      return () => (batch ??= unpack(element));
    });
    for (const control of [this.search, ...this.menus]) control?.addEventListener('input', () => this.find());
    byId('previous').addEventListener('click', () => this.show(this.first - PAGE));
    byId('next').addEventListener('click', () => this.show(this.first + PAGE));
    for (const link of document.querySelectorAll<HTMLElement>('[data-search]'))
      link.addEventListener('click', () => this.findOnly(link.dataset.search as string));
  }

  /** Searches by what the controls say. A later search ends this one. */
  async find(): Promise<void> {
    const found: FaultList['found'] = [];
    Object.assign(this, { found, isComplete: false, first: 0 });
    const matches = matcherOf(this.search.value);
    const [status, reason] = this.menus.map((menu) => (menu?.value ? Number(menu.value) : -1));
    let shown = 0;
    for (const load of this.batches) {
      const batch = await load();
      if (this.found !== found) return;
      const rows: number[] = [];
      batch.names.forEach((names, row) => {
        const isChosen =
          (status < 0 || batch.status[row] === status) && (reason < 0 || batch.reason[row] === reason);
        if (isChosen && matches(names)) rows.push(row);
      });
      found.push({ batch, rows });
      if (performance.now() - shown < SLICE_MS) continue;
      this.show(this.first);
      await new Promise((resume) => setTimeout(resume));
      shown = performance.now();
    }
    if (this.found !== found) return;
    this.isComplete = true;
    this.show(this.first);
  }

  private findOnly(query: string): Promise<void> {
    this.search.value = query;
    for (const menu of this.menus) if (menu) menu.value = '';
    return this.find();
  }

  private show(first: number): void {
    this.first = first;
    const page: HTMLElement[] = [];
    let total = 0;
    for (const { batch, rows } of this.found) {
      const from = Math.max(0, first - total);
      for (const row of rows.slice(from, from + PAGE - page.length)) page.push(this.rowOf(batch, row));
      total += rows.length;
    }
    document.querySelector('#list tbody')?.replaceChildren(...page);
    const range = `${count(first + 1)}–${count(first + page.length)} of ${count(total)}`;
    const outcome = total > 0 ? range : 'No fault matches';
    byId('found').textContent = this.isComplete ? outcome : `Searching: ${count(total)} so far`;
    byId<HTMLButtonElement>('previous').disabled = first === 0;
    byId<HTMLButtonElement>('next').disabled = first + PAGE >= total;
  }

  private rowOf(batch: Batch, at: number): HTMLElement {
    const [site, type, net, stoppedAt] = batch.names[at].split('\t');
    const status = this.legend.statuses[batch.status[at]];
    const cells = [
      [site, 'name'],
      [type, 'name'],
      [status, `status ${status}`],
    ];
    if (batch.reason.length > 0)
      cells.push([this.legend.reasons[batch.reason[at]], ''], [net, 'name'], [stoppedAt, 'name']);
    const row = document.createElement('tr');
    for (const [textContent, className] of cells) Object.assign(row.insertCell(), { textContent, className });
    return row;
  }
}
