/** STIL's statements, without their meaning: words, then `= data`, then `;` or a block. */
import { inputError, limitError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';

export interface Statement {
  /** Keywords, names and expressions, with their quotes. Labels and annotations are left out. */
  words: string[];
  /** What follows `=`, without comments. */
  data?: string;
  body: Statement[];
  line: number;
}

const MAX_DEPTH = 64;
/** A word may be made of several parts, as in `"bus"[3..0]` or `"top"."u1"`. */
const WORD_PART = /"[^"\n]*"|\[[^\]\n;]{0,40}\]|[^\s"'{};=:[/]+|\/(?![/*])/y;
const EXPRESSION_PART = /"[^"\n]*"|[^"']+/y;
const DATA_PART = /[^"'{};/]+|\/(?![/*])/y;
const ANNOTATION = /Ann\s*\{\*/y;
const BLANKS = /\s+/y;

export function stilError(detail: string, line: number): Error {
  return inputError('syntax', detail, line);
}

/** A name without its quotes. */
export function unquote(word: string | undefined = ''): string {
  return word.replaceAll('"', '');
}

/** The statements of a block that start with one of the keywords. */
export function having(body: Statement[], ...keywords: string[]): Statement[] {
  return body.filter(({ words }) => keywords.includes(words[0]));
}

export function parseStil(text: string): Statement[] {
  return new Parser(text).block(0);
}

class Parser {
  private readonly text: string;
  private at = 0;
  private line = 1;
  /** The first line end that `line` does not count. */
  private lineEnd: number;

  constructor(text: string) {
    this.text = text;
    this.lineEnd = text.indexOf('\n');
  }

  block(depth: number): Statement[] {
    const opened = this.lineHere();
    if (depth > MAX_DEPTH)
      throw limitError('too-deep', `Blocks are nested more than ${MAX_DEPTH} deep.`, opened);
    const body: Statement[] = [];
    for (let next = this.peek(); next !== (depth > 0 ? '}' : undefined); next = this.peek()) {
      if (next === undefined)
        throw stilError('The block that opens here is never closed. Is the file complete?', opened);
      if (next === '}') throw stilError('This "}" closes no block. Remove it.', this.lineHere());
      const statement = this.statement(depth);
      if (statement.words.length > 0) body.push(statement);
      else if (statement.body.length > 0 || statement.data)
        throw stilError('A keyword or name is missing.', statement.line);
    }
    this.at++;
    return body;
  }

  private statement(depth: number): Statement {
    const statement: Statement = { words: [], body: [], line: this.lineHere() };
    const { words } = statement;
    for (let next = this.peek(); next !== ';'; next = this.peek()) {
      if (next === '{') {
        this.at++;
        statement.body = this.block(depth + 1);
        return statement;
      }
      if (next === undefined || next === '}' || (next === ':' && words.length !== 1)) {
        throw stilError(
          `A ";" is missing after ${quote(words.join(' '))}. Is the file complete?`,
          statement.line,
        );
      }
      if (next === ':') {
        this.at++;
        return { ...statement, words: [] };
      }
      if (next === '=') statement.data = this.data();
      else words.push(next === "'" ? this.expression() : this.word());
    }
    this.at++;
    return statement;
  }

  private word(): string {
    const start = this.at;
    while (this.take(WORD_PART));
    if (this.at > start) return this.text.slice(start, this.at);
    throw stilError(`This ${quote(this.text[start])} is never closed.`, this.lineHere());
  }

  private expression(): string {
    const [start, line] = [this.at++, this.lineHere()];
    while (this.take(EXPRESSION_PART));
    if (this.text[this.at] !== "'") throw stilError('A quote in this expression is never closed.', line);
    return this.text.slice(start, ++this.at);
  }

  private data(): string {
    const parts: string[] = [];
    this.at++;
    for (let next = this.peek(); next && !'{};'.includes(next); next = this.peek()) {
      const start = this.at;
      parts.push(
        next === "'"
          ? this.expression()
          : this.take(DATA_PART)
            ? this.text.slice(start, this.at)
            : this.word(),
      );
    }
    return parts.join(' ').trim();
  }

  /** The next character that is no blank, comment or annotation. */
  private peek(): string | undefined {
    for (;;) {
      this.take(BLANKS);
      const { text, at } = this;
      if (text.startsWith('//', at)) this.at = text.indexOf('\n', at) + 1 || text.length;
      else if (text.startsWith('/*', at)) this.skipPast('*/', at + 2);
      else if (text[at] === 'A' && this.take(ANNOTATION)) this.skipPast('*}', this.at);
      else return text[at];
    }
  }

  private skipPast(end: string, from: number): void {
    const found = this.text.indexOf(end, from);
    if (found < 0) throw stilError(`The comment that starts here lacks its ${quote(end)}.`, this.lineHere());
    this.at = found + end.length;
  }

  private take(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private lineHere(): number {
    for (; this.lineEnd >= 0 && this.lineEnd < this.at; this.line++) {
      this.lineEnd = this.text.indexOf('\n', this.lineEnd + 1);
    }
    return this.line;
  }
}
