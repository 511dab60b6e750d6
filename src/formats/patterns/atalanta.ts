/** Atalanta's and HOPE's `.test` files (`1: 0101 11`) and logs (`test 1: 0101 11  8 faults detected`). */
import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { FileChain } from '../../patterns/pattern-file.ts';
import { forEachLine } from '../text.ts';
import { readChainNote } from './chain-note.ts';
import type { PatternFormat } from './options.ts';
import { RowList } from './row-list.ts';

const ROW = /^(?:test\s+)?\d+\s*:(.*)$/is;
const LOG_ROW = /^[ \t]*test[ \t]+\d+[ \t]*:/im;
const HEADING = /^\*\s*Primary\s+(in|out)puts/i;
/** When Atalanta writes tests for each fault, it puts the fault's name before them. */
const FAULT = /^\S+\s+\/[01]$/;

export const atalanta: PatternFormat = {
  name: 'test',
  recognises: ({ text }) => /^[ \t]*(?:test[ \t]+)?\d+[ \t]*:[ \t]*[01x]/im.test(text),
  read({ text }, options) {
    const isLog = LOG_ROW.test(text);
    const list = new RowList(options);
    const chains: FileChain[] = [];
    const names = { in: [] as string[], out: [] as string[] };
    let listing: string[] | undefined;
    forEachLine(text, (raw, line) => {
      const content = raw.trim();
      const row = !isLog || LOG_ROW.test(content) ? ROW.exec(content) : null;
      if (row) {
        const fields = row[1].split(/[*#]/, 1)[0].trim().split(/\s+/);
        if (isLog && /^faults?$/i.test(fields.at(-2) ?? '')) fields.length = Math.max(0, fields.length - 3);
        if (fields.length > 2 || !fields[0]) throw unreadable(content, line);
        list.add(fields[0], fields[1] ?? '', line);
        listing = undefined;
      } else if (content[0] === '*' || (content[0] === '#' && !listing)) {
        const heading = HEADING.exec(content);
        listing = heading ? names[heading[1].toLowerCase() as 'in' | 'out'] : undefined;
        chains.push(...readChainNote(content, line));
      } else if (listing) {
        for (const name of content.match(/\S+/g) ?? []) listing.push(name);
      } else if (content && !isLog && !FAULT.test(content) && content.toUpperCase() !== 'END') {
        throw unreadable(content, line);
      }
    });

    const file = list.finish();
    if (names.in.length === file.values.bits.columns) {
      file.values.names = names.in;
      if (file.launch) file.launch.names = names.in.slice(0, file.launch.bits.columns);
    }
    if (names.out.length === file.expected?.bits.columns) file.expected.names = names.out;
    if (
      (names.in.length > 0 && !file.values.names) ||
      (names.out.length > 0 && file.expected && !file.expected.names)
    ) {
      file.warnings.push(
        'The heading lists more or fewer names than the rows have values, so columns are taken in order.',
      );
      file.values.names = undefined;
    }
    if (chains.length > 0) file.chains = chains;
    return file;
  },
};

function unreadable(content: string, line: number): Error {
  return inputError('syntax', `Cannot read ${quote(content)}. A pattern is "1: 0101" or "1: 0101 11".`, line);
}
