import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { forEachLine } from '../../text.ts';

export interface Statement {
  /** In lower case, with its dot. */
  keyword: string;
  words: string[];
  /** The rows of a `.names` cover, each as its input plane followed by its output value. */
  rows: string[];
  line: number;
}

export interface Model {
  name: string;
  statements: Statement[];
  /** It only declares the ports of a library cell. */
  isBlackBox?: boolean;
}

/** The models of a file, without comments, continuations, state tables and don't-care networks. */
export function parseBlif(text: string, unnamed: string, warn: (warning: string) => void): Model[] {
  const models: Model[] = [];
  let model: Model | undefined;
  let skipUntil: string | undefined;
  let lastLine = 1;
  forEachStatement(text, (words, line) => {
    lastLine = line;
    const keyword = words[0].toLowerCase();
    if (skipUntil && keyword !== skipUntil) return;
    skipUntil = undefined;
    if (!keyword.startsWith('.')) addRow(model?.statements.at(-1), words, line);
    else if (keyword === '.end') model = undefined;
    else if (keyword === '.start_kiss') skipUntil = '.end_kiss';
    else if (keyword === '.search')
      warn(`.search is not followed: append ${quote(words[1] ?? '')} to the file.`);
    else if (keyword === '.exdc') {
      skipUntil = '.end';
      warn("The external don't-care network (.exdc) is left out: every output counts under every pattern.");
    } else {
      if (keyword === '.model' || !model) {
        model = { name: (keyword === '.model' && words[1]) || unnamed, statements: [] };
        models.push(model);
      }
      model.isBlackBox ||= keyword === '.blackbox';
      model.statements.push({ keyword, words: words.slice(1), rows: [], line });
    }
  });
  if (model || models.length === 0) {
    throw inputError(
      'truncated',
      'The file ends before .end, so it may be cut off. If it is whole, add .end.',
      lastLine,
    );
  }
  return models;
}

function addRow(statement: Statement | undefined, words: string[], line: number): void {
  const row = words.join('');
  if (statement?.keyword !== '.names') {
    throw inputError(
      'syntax',
      `Cannot read ${quote(words.join(' '))}: only .names is followed by rows.`,
      line,
    );
  }
  const width = statement.words.length - 1;
  if (row.length !== width + 1 || /[^01-]/.test(row) || !/^[01]$/.test(words[words.length - 1])) {
    const detail = `The row ${quote(words.join(' '))} must have ${width} of 0, 1 and -, then a blank and 0 or 1.`;
    throw inputError('syntax', detail, line);
  }
  if (statement.rows.length > 0 && statement.rows[0][width] !== row[width]) {
    throw inputError('syntax', 'A cover lists rows that give 1 or rows that give 0, never both.', line);
  }
  statement.rows.push(row);
}

/** Calls `visit` with the words of each line, or run of lines joined by `\`, and the number of the first. */
function forEachStatement(text: string, visit: (words: string[], line: number) => void): void {
  let words: string[] = [];
  let first = 0;
  forEachLine(text, (raw, line) => {
    const comment = raw.indexOf('#');
    const row = (comment < 0 ? raw : raw.slice(0, comment)).trimEnd();
    const continues = row.endsWith('\\');
    if (words.length === 0) first = line;
    for (const word of (continues ? row.slice(0, -1) : row).match(/\S+/g) ?? []) words.push(word);
    if (continues || words.length === 0) return;
    visit(words, first);
    words = [];
  });
  if (words.length > 0) visit(words, first);
}
