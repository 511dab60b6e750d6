/**
 * A tester's log, a failure a line: the pattern, and then perhaps an output, or a chain and a position. Blanks, commas or
 * semicolons part them. The expected and the actual value may follow, bare or in brackets; they say nothing new and are skipped.
 */
import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { Format } from '../format.ts';
import { forEachLine } from '../text.ts';
import type { FailLog, LoggedFailure } from './fail-log.ts';

const FORMS = 'A failure reads "PATTERN", "PATTERN OUTPUT" or "PATTERN CHAIN POSITION"';
/** Such as `#N/A` or `#REF!`: a lost value, and no comment. */
const SPREADSHEET_ERROR = /^#(N\/A|[A-Z/0]+[!?])$/;
const SKIPPED = ['failures_begin', 'failures_end', 'failure_file_end', 'total_cycles'];

const isCount = (word = ''): boolean => /^\d{1,15}$/.test(word);
const isValue = (word: string): boolean => /^[01HLXZ]$/i.test(word);

export const tester: Format<FailLog> = {
  name: 'tester',
  recognises: ({ text }) => /^\s*[^\s<]/.test(text),
  read({ text }) {
    const log: FailLog = { failures: [] };
    let inChainTest = false;
    forEachLine(text, (row, line) => {
      const words = wordsOf(row);
      if (words.length === 0) return;
      const [keyword, value] = words.map((word) => word.toLowerCase());
      const failure = failureOf(words);
      let fault: string | undefined;
      if (failure && inChainTest)
        fault = 'A failure of the chain test points to a broken chain, which is not diagnosed';
      else if (failure) log.failures.push({ ...failure, line });
      else if (keyword === 'chain_test' || keyword === 'scan_test') inChainTest = keyword === 'chain_test';
      else fault = applyKeyword(log, keyword, value);
      if (fault) throw inputError('bad-fail-log', `Cannot read ${quote(row.trim())}. ${fault}.`, line);
    });
    return log;
  },
};

/** Returns what is wrong with the line, if anything. */
function applyKeyword(log: FailLog, keyword: string, value?: string): string | undefined {
  switch (keyword) {
    case 'pattern':
      // The heading of a table.
      return isCount(value) ? FORMS : undefined;
    case 'format':
      return value === 'pattern' ? undefined : 'Failures must be logged by pattern, not by cycle';
    case 'data_reference':
      return value === 'cell' ? undefined : 'Positions must be those of scan cells';
    case 'last_pattern_applied':
      log.lastPattern = Number(value);
      return isCount(value) ? undefined : 'A pattern number must follow';
    case 'failure_buffer_limit_reached':
      log.truncated ||= value !== 'none';
      return undefined;
    default:
      return SKIPPED.includes(keyword) ? undefined : FORMS;
  }
}

/** The words before a comment or a bracket. A name in quotes may hold anything. */
function wordsOf(row: string): string[] {
  const words = row.match(/"[^"]*"?|[^\s,;]+/g) ?? [];
  const end = words.findIndex((word) => /^(#|\/\/|\()/.test(word) && !SPREADSHEET_ERROR.test(word));
  return words
    .slice(0, end < 0 ? undefined : end)
    .map((word) => (/^".*"$/.test(word) ? word.slice(1, -1) : word));
}

function failureOf([first, name, ...more]: string[]): LoggedFailure | undefined {
  if (!isCount(first)) return undefined;
  const pattern = Number(first);
  if (name === undefined) return { pattern };
  // The values come as a pair, so an odd word out is a position.
  const values = more.slice(more.length % 2);
  if (values.length > 2 || !values.every(isValue)) return undefined;
  if (values.length === more.length) return { pattern, outputs: [name] };
  return isCount(more[0]) ? { pattern, cells: [{ chain: name, position: Number(more[0]) }] } : undefined;
}
