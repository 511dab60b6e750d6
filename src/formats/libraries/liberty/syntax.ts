/** Liberty's syntax: `kind (names) { … }` for a group, and `name : value ;` or `name (values) ;` for an attribute. */
import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { lineAt } from '../../text.ts';

export interface Group {
  kind: string;
  names: string[];
  /** The values of a complex attribute are joined by blanks. */
  attributes: Map<string, string>;
  groups: Group[];
}

/** The groups that bear on logic. Timing and power, which are most of a file, are not kept. */
const KEPT = new Set(
  'library cell type pin pg_pin bus bundle ff ff_bank latch latch_bank statetable test_cell'.split(' '),
);
const MAX_NESTING = 50;
const WORD = /(?:[^\s(){}:;,"\\/[]|\/(?![/*])|\[\d*:?){1,4096}/y;

/** The groups of these kinds directly within `group`. */
export function groupsOf(group: Group, ...kinds: string[]): Group[] {
  return group.groups.filter(({ kind }) => kinds.includes(kind));
}

/** A file as one nameless group. */
export function parseLiberty(text: string): Group {
  const reader = new Reader(text);
  const open: Group[] = [{ kind: '', names: [], attributes: new Map(), groups: [] }];
  for (let token = reader.next(); token !== undefined; token = reader.next()) {
    const parent = open[open.length - 1];
    if (token === ';') continue;
    if (token === '}' && open.length > 1) {
      open.pop();
      continue;
    }
    if (!/^\w/.test(token))
      throw reader.error(`Expected a group or an attribute, but found ${quote(token)}.`);
    const name = token.toLowerCase();
    if (reader.accept(':')) {
      parent.attributes.set(name, reader.value());
      continue;
    }
    const names = reader.list(token);
    if (!reader.accept('{')) {
      parent.attributes.set(name, name === 'members' ? names.join(' ') : '');
      continue;
    }
    const group = { kind: name, names, attributes: new Map(), groups: [] };
    if (KEPT.has(name)) parent.groups.push(group);
    if (open.push(group) > MAX_NESTING)
      throw reader.error(`Groups nest more than ${MAX_NESTING} deep. Is a } missing?`);
  }
  const last = open[open.length - 1];
  if (open.length > 1)
    throw reader.error(`The file ends within ${quote(`${last.kind} (${last.names})`)}. Is it complete?`);
  return last;
}

/** The first word of a file, after comments. */
export function firstWord(text: string): string | undefined {
  try {
    return new Reader(text).next();
  } catch {
    return undefined;
  }
}

const unquote = (token: string): string => (token.startsWith('"') ? token.slice(1, -1) : token);

class Reader {
  private readonly text: string;
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  error(detail: string): Error {
    return inputError('syntax', detail, lineAt(this.text, this.at));
  }

  /** A word, a string with its quotes, or one sign. */
  next(): string | undefined {
    this.skipBlanks();
    const { text, at } = this;
    if (at >= text.length) return undefined;
    WORD.lastIndex = at;
    if (text[at] === '"') this.at = this.stringEnd();
    else this.at = WORD.test(text) ? WORD.lastIndex : at + 1;
    return text.slice(at, this.at);
  }

  accept(sign: string): boolean {
    this.skipBlanks();
    return this.text[this.at] === sign && ++this.at > 0;
  }

  /** A simple attribute's value. One without quotes may be an expression, and may lack its semicolon. */
  value(): string {
    const parts: string[] = [];
    this.skipBlanks();
    while (this.at < this.text.length && !';}\n'.includes(this.text[this.at])) {
      parts.push(unquote(this.next() ?? ''));
      this.skipBlanks(true);
    }
    return parts.join(' ').trim();
  }

  /** What stands in the parentheses after `name`. */
  list(name: string): string[] {
    if (!this.accept('(')) throw this.error(`Expected ":" or "(" after ${quote(name)}.`);
    const values: string[] = [];
    for (let token = this.next(); token !== ')'; token = this.next()) {
      if (token === undefined || '{};'.includes(token))
        throw this.error(`The parenthesis after ${quote(name)} is never closed.`);
      if (token !== ',') values.push(unquote(token));
    }
    return values;
  }

  private skipBlanks(withinLine = false): void {
    const { text } = this;
    while (this.at < text.length) {
      const character = text[this.at];
      if (character === '\n' && withinLine) return;
      if (character <= ' ') this.at++;
      else if (character === '\\') this.at += text[this.at + 1] === '\n' ? 2 : 1;
      else if (text.startsWith('/*', this.at)) this.at = this.find('*/', this.at + 2, 'comment') + 2;
      else if (text.startsWith('//', this.at)) {
        const end = text.indexOf('\n', this.at);
        this.at = end < 0 ? text.length : end;
      } else return;
    }
  }

  private stringEnd(): number {
    let end = this.at;
    do end = this.find('"', end + 1, 'string');
    while (this.text[end - 1] === '\\');
    return end + 1;
  }

  private find(close: string, from: number, what: string): number {
    const end = this.text.indexOf(close, from);
    if (end < 0) throw this.error(`This ${what} is never closed. Is the file complete?`);
    return end;
  }
}
