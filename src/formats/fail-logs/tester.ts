/**
 * A tester's log, a failure a line: the pattern, and then perhaps an output, or a chain and a position. Blanks or commas
 * part them. The expected and the actual value may follow, bare or in brackets; they say nothing new and are skipped.
 */
import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { Format } from '../format.ts';
import { forEachLine } from '../text.ts';
import type { FailLog, LoggedFailure } from './fail-log.ts';

/** Takes the word after a keyword. Returns what is wrong with it, if anything. */
type Directive = (log: FailLog, value?: string) => string | undefined;

const isCount = (word = ''): boolean => /^\d{1,15}$/.test(word);
const isValue = (word: string): boolean => /^[01HLXZ]$/i.test(word);
const skipped: Directive = () => undefined;

const DIRECTIVES = new Map<string, Directive>([
  ['pattern', skipped],
  ['failures_begin', skipped],
  ['failures_end', skipped],
  ['failure_file_end', skipped],
  ['scan_test', skipped],
  ['total_cycles', skipped],
  ['chain_test', () => 'Failures of the chain test point to a broken chain, which is not diagnosed'],
  [
    'format',
    (_, value) => (value === 'pattern' ? undefined : 'Failures must be logged by pattern, not by cycle'),
  ],
  ['data_reference', (_, value) => (value === 'cell' ? undefined : 'Positions must be those of scan cells')],
  [
    'last_pattern_applied',
    (log, value) => {
      if (!isCount(value)) return 'A pattern number must follow';
      log.lastPattern = Number(value);
    },
  ],
  [
    'failure_buffer_limit_reached',
    (log, value) => {
      log.truncated ||= value !== 'none';
      return undefined;
    },
  ],
]);

export const tester: Format<FailLog> = {
  name: 'tester',
  recognises: ({ text }) => /^\s*[^\s<]/.test(text),
  read({ text }) {
    const log: FailLog = { failures: [] };
    forEachLine(text, (row, line) => {
      const words = wordsOf(row);
      if (words.length === 0) return;
      const directive = DIRECTIVES.get(words[0].toLowerCase());
      const failure = directive ? undefined : failureOf(words);
      if (failure) log.failures.push({ ...failure, line });
      else {
        const fault = directive
          ? directive(log, words[1]?.toLowerCase())
          : 'A failure reads "PATTERN", "PATTERN OUTPUT" or "PATTERN CHAIN POSITION"';
        if (fault) throw inputError('bad-fail-log', `Cannot read ${quote(row.trim())}. ${fault}.`, line);
      }
    });
    return log;
  },
};

/** The words before a comment or a bracket. A name in quotes may hold anything. */
function wordsOf(row: string): string[] {
  const words = row.match(/"[^"]*"?|[^\s,]+/g) ?? [];
  const end = words.findIndex((word) => /^(#|\/\/|\()/.test(word));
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
