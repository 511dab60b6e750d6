import { type FaultlineError, inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { Preprocessor } from './preprocessor.ts';

/** The parser's view of the tokens. */
export class Tokens extends Preprocessor {
  /** Whether the token is this keyword or symbol. */
  at(text: string): boolean {
    return this.text === text && this.kind !== 'escaped';
  }

  atEnd(): boolean {
    return this.kind === 'end';
  }

  atName(): boolean {
    return this.kind === 'word' || (this.kind === 'escaped' && this.text !== '');
  }

  /** Whether the token is one of these keywords. */
  atOneOf(keywords: ReadonlySet<string>): boolean {
    return this.kind === 'word' && keywords.has(this.text);
  }

  take(): string {
    const { text } = this;
    if (this.atEnd()) throw this.unexpected('more');
    this.next();
    return text;
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.next();
    return true;
  }

  /** Passes over the name of an include guard, which some libraries repeat after its `` `endif ``. */
  acceptGuardName(): boolean {
    return this.kind === 'word' && this.macros.has(this.text) && this.accept(this.text);
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(quote(text));
  }

  name(): string {
    if (!this.atName()) throw this.unexpected('a name');
    return this.take();
  }

  /** One or more items between commas. */
  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    // A copy has no spare capacity, which counts when a million are kept.
    return items.length > 1 ? items.slice() : items;
  }

  /** Passes over the rest of an open parenthesis. */
  skipGroup(): void {
    for (let depth = 1; depth > 0; this.take()) depth += Number(this.at('(')) - Number(this.at(')'));
  }

  /** Passes over `#5` or `#(1:2:3, 4)`. */
  skipDelay(): void {
    if (!this.accept('#')) return;
    if (this.take() === '(') this.skipGroup();
  }

  unexpected(wanted: string): FaultlineError {
    const detail = this.atEnd()
      ? `The file ends where ${wanted} should follow. Is it complete?`
      : `Expected ${wanted}, but found ${quote(this.text)}.`;
    return inputError('syntax', detail, this.line);
  }
}
