/** Reads back what `run --write-faults` or the faults route has written, in any of the three formats. */
import { readFileSync } from 'node:fs';
import { CsvError, parse } from 'csv-parse/sync';
import type { GradedFault } from '../analysis/comparison.ts';
import { inputError } from '../common/errors.ts';
import { plural, quote } from '../common/wording.ts';
import { STATUSES } from '../faults/status.ts';
import { forEachLine, InputFile } from '../formats/text.ts';
import { inFile } from './exit.ts';
import { checkReadable } from './inputs.ts';

const REMEDY = 'Write the file with faultline run --write-faults.';

export function readSavedFaults(path: string): GradedFault[] {
  checkReadable(path);
  try {
    const { text } = new InputFile(readFileSync(path));
    const faults = !/^\s*\{/.test(text)
      ? readCsv(text)
      : /^\s*\{\s*"total"/.test(text)
        ? readPage(text)
        : readLines(text);
    if (faults.length === 0) throw inputError('empty-file', `The file lists no fault. ${REMEDY}`);
    return faults;
  } catch (error) {
    throw inFile(
      path,
      error instanceof CsvError
        ? inputError('syntax', `${error.message}. ${REMEDY}`, Number(error.lines))
        : error,
    );
  }
}

function checked(row: unknown, line?: number): GradedFault {
  const { site, type, status } = (row ?? {}) as GradedFault;
  if (![site, type, status].every((cell) => cell && typeof cell === 'string')) {
    throw inputError('syntax', `A row needs a site, a type and a status. ${REMEDY}`, line);
  }
  if (STATUSES.includes(status)) return { site, type, status };
  throw inputError('syntax', `${quote(status)} is not a status. Use one of ${STATUSES.join(', ')}.`, line);
}

function parseJson(text: string, line?: number): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw inputError('syntax', `This is not valid JSON: ${(error as Error).message}.`, line);
  }
}

function readPage(text: string): GradedFault[] {
  const { total, items } = parseJson(text) as { total: number; items?: unknown };
  const rows = Array.isArray(items) ? items : [];
  if (rows.length === total) return rows.map((row) => checked(row));
  throw inputError(
    'partial-list',
    `This page holds ${plural(rows.length, 'fault')} of ${total}. Download all, with format=ndjson.`,
  );
}

function readLines(text: string): GradedFault[] {
  const faults: GradedFault[] = [];
  forEachLine(text, (line, number) => line.trim() && faults.push(checked(parseJson(line, number), number)));
  return faults;
}

function readCsv(text: string): GradedFault[] {
  // A name that looks like a formula was written behind an apostrophe.
  const plain = (cell?: string): string | undefined => cell?.replace(/^'(?=[-=+@\t\r＝＋－＠])/, '');
  return parse<GradedFault, Record<string, string>>(text, {
    columns: (names: string[]) => names.map((name) => name.toLowerCase()),
    delimiter: /^[^,;\t]*([;\t])/.exec(text)?.[1] ?? ',',
    trim: true,
    skip_empty_lines: true,
    skip_records_with_empty_values: true,
    on_record: ({ site, type, status }, { lines }) =>
      checked({ site: plain(site), type: plain(type), status }, lines),
  });
}
