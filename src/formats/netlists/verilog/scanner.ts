import { inputError } from '../../../common/errors.ts';

/** A `word` may be a keyword, an `escaped` name never is; `based` is the `'h1f` of a number. */
export type TokenKind = 'word' | 'escaped' | 'number' | 'based' | 'string' | 'symbol' | 'directive' | 'end';

const NUMBER = /\d[\d_]*(?:\.\d+)?(?:e[+-]?\d+)?/iy;
const BASED = /'s?[bodh][ \t]*[\da-fxz?_]+|'[01xz]/iy;
const OPERATOR = /[=!]==?|<<<?|>>>?|[<>]=|&&|\|\||~[&|^]|\^~|\*\*|[+-]:/y;
const [SLASH, STAR, NEWLINE, BLANK, BACKSLASH, BACKTICK, QUOTE, APOSTROPHE] = Buffer.from('/*\n \\`"\'');

const [WORD, DIGIT, SINGLE] = [1, 2, 4];
const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/[\w$]/.test(character)) return /\d/.test(character) ? WORD | DIGIT : WORD;
  return '(),.;[]{}'.includes(character) ? SINGLE : 0;
});

/** Splits text into tokens, passing over blanks, comments and attributes. */
export class Scanner {
  kind: TokenKind = 'end';
  text = '';
  /** The line of the token. */
  line: number;
  private readonly source: string;
  private at = 0;

  constructor(source: string, line = 1) {
    this.source = source;
    this.line = line;
  }

  next(): void {
    this.skipBlanks();
    const { source, at } = this;
    const code = source.charCodeAt(at);
    if (at >= source.length) this.take('end', at, at);
    else if (CLASSES[code] === SINGLE) this.take('symbol', at, at + 1);
    else if (CLASSES[code] === WORD) this.take('word', at, this.wordEnd(at));
    else if (CLASSES[code] & DIGIT) this.take('number', at, this.matchEnd(NUMBER));
    else if (code === BACKSLASH) this.take('escaped', at + 1, this.blankAfter(at));
    else if (code === BACKTICK) this.take('directive', at + 1, this.wordEnd(at + 1));
    else if (code === QUOTE) this.take('string', at, this.stringEnd(at));
    else if (code === APOSTROPHE && this.matchEnd(BASED) > at) this.take('based', at, this.matchEnd(BASED));
    else this.take('symbol', at, Math.max(at + 1, this.matchEnd(OPERATOR)));
  }

  /** The raw text up to the end of the line, which a backslash continues. */
  restOfLine(): string {
    const start = this.at;
    for (; this.at < this.source.length; this.at++) {
      if (this.source.startsWith('/*', this.at)) this.skipPast('*/', 'comment');
      if (this.source.startsWith('//', this.at)) break;
      if (this.source[this.at] !== '\n') continue;
      if (this.source[this.at - 1] !== '\\') break;
      this.line++;
    }
    return this.source.slice(start, this.at).replaceAll('\\\n', ' ');
  }

  private take(kind: TokenKind, start: number, end: number): void {
    this.kind = kind;
    this.text = this.source.slice(start, end);
    this.at = end;
  }

  private skipBlanks(): void {
    const { source } = this;
    while (this.at < source.length) {
      const code = source.charCodeAt(this.at);
      if (code <= BLANK) {
        if (code === NEWLINE) this.line++;
        this.at++;
        continue;
      }
      const second = source.charCodeAt(this.at + 1);
      if (code === SLASH && second === SLASH) {
        const end = source.indexOf('\n', this.at);
        this.at = end < 0 ? source.length : end;
      } else if (code === SLASH && second === STAR) this.skipPast('*/', 'comment');
      else if (second === STAR && source[this.at] === '(' && source[this.at + 2] !== ')')
        this.skipAttribute();
      else return;
    }
  }

  private skipPast(close: string, what: string, from = this.at + 2): void {
    const end = this.source.indexOf(close, from);
    if (end < 0) {
      this.at = this.source.length;
      throw inputError(
        'syntax',
        `This ${what} is never closed by ${close}. Is the file complete?`,
        this.line,
      );
    }
    for (; this.at < end + close.length; this.at++)
      if (this.source.charCodeAt(this.at) === NEWLINE) this.line++;
  }

  /** A string within an attribute may hold `*)`. */
  private skipAttribute(): void {
    let at = this.at + 2;
    while (at < this.source.length && !(this.source.charCodeAt(at) === STAR && this.source[at + 1] === ')')) {
      at = this.source.charCodeAt(at) === QUOTE ? this.stringEnd(at) : at + 1;
    }
    this.skipPast('*)', 'attribute', at);
  }

  private wordEnd(start: number): number {
    let end = start;
    while (CLASSES[this.source.charCodeAt(end)] & WORD) end++;
    return end;
  }

  private blankAfter(start: number): number {
    let end = start;
    while (this.source.charCodeAt(end) > BLANK) end++;
    return end;
  }

  /** A string that is not closed ends with its line. */
  private stringEnd(start: number): number {
    for (let at = start + 1; at < this.source.length; at++) {
      const code = this.source.charCodeAt(at);
      if (code === QUOTE) return at + 1;
      if (code === NEWLINE) return at;
      if (code === BACKSLASH) at++;
    }
    return this.source.length;
  }

  private matchEnd(pattern: RegExp): number {
    pattern.lastIndex = this.at;
    return pattern.test(this.source) ? pattern.lastIndex : this.at;
  }
}
