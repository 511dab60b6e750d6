/** The statements of Tessent's ASCII patterns: `words;`, `words = values;`, or `words = statements end;`. */
import { inputError, limitError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';

export interface Statement {
  /** In lower case. */
  keyword: string;
  /** The other words and strings, before and after `=`. Strings are without their quotes. */
  operands: string[];
  body: Statement[];
  line: number;
}

/** Keywords whose `=` opens a block. */
const BLOCKS = new Set(
  'setup chain_test scan_test cycle_test scan_cells clock write_control read_control scan_group scan_chain procedure apply timeplate cycle'.split(
    ' ',
  ),
);
const TOKEN = /\/\/[^\n]*|"[^"]*"?|[=;\n]|[^\s"=;,]+/g;
const MAX_DEPTH = 16;

export function parseTessent(text: string): Statement[] {
  const open: Statement[] = [{ keyword: '', operands: [], body: [], line: 1 }];
  let current: Statement | undefined;
  let line = 1;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === '\n') line++;
    else if (token.startsWith('//')) continue;
    else if (!current) {
      if (token !== ';')
        current = { keyword: token.toLowerCase().replace('-', '_'), operands: [], body: [], line };
    } else if (token === ';') {
      if (current.keyword !== 'end') open[open.length - 1].body.push(current);
      else if (open.pop() && open.length === 0)
        throw inputError('syntax', 'This "end" closes nothing. Remove it.', line);
      current = undefined;
    } else if (token === '=') {
      // `cycle = 3;` starts a test cycle, but in a procedure `cycle =` opens a block.
      if (
        !BLOCKS.has(current.keyword) ||
        (current.keyword === 'cycle' && /^\s*\d/.test(text.slice(index + 1, index + 40)))
      )
        continue;
      if (open.length > MAX_DEPTH)
        throw limitError('too-deep', `Blocks are nested more than ${MAX_DEPTH} deep.`, line);
      open[open.length - 1].body.push(current);
      open.push(current);
      current = undefined;
    } else if (token[0] === '"') {
      if (token.length < 2 || !token.endsWith('"'))
        throw inputError('syntax', 'This quote is never closed.', line);
      const pieces = token.slice(1, -1).split('\n');
      current.operands.push(
        pieces
          .map((piece, at) => (at < pieces.length - 1 ? piece.trim().replace(/\\$/, '') : piece.trimStart()))
          .join(''),
      );
      line += pieces.length - 1;
    } else current.operands.push(token);
  }
  const unfinished = current ?? (open.length > 1 ? open[open.length - 1] : undefined);
  if (!unfinished) return open[0].body;
  throw inputError(
    'syntax',
    `The ${quote(unfinished.keyword)} that starts here never ends. Is the file complete?`,
    unfinished.line,
  );
}

/** The statements of a block that have one of the keywords. */
export function having(body: Statement[], ...keywords: string[]): Statement[] {
  return body.filter(({ keyword }) => keywords.includes(keyword));
}
