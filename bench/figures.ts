/** Arithmetic and tables for the benchmarks. */

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Three significant digits, or a whole number; a dash for what was not measured. */
export function figure(value = Number.NaN): string {
  if (Number.isNaN(value)) return '–';
  return value >= 100 ? Math.round(value).toLocaleString('en-US') : value.toPrecision(3);
}

/** Prints a Markdown table. */
export function printTable(title: string, header: string[], rows: (string | number | undefined)[][]): void {
  const cells = rows.map((row) => row.map((cell) => (typeof cell === 'string' ? cell : figure(cell))));
  const lines = [header, header.map((_, column) => (column ? '--:' : '---')), ...cells];
  console.log(`\n${title}\n\n${lines.map((line) => `| ${line.join(' | ')} |`).join('\n')}`);
}

/** Stops the benchmark when two answers differ: a wrong result has no speed. */
export function agree(what: string, ours: unknown, theirs: unknown): void {
  if (ours !== theirs) throw new Error(`${what} disagree: ${ours} against ${theirs}.`);
}
