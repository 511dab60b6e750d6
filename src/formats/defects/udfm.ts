/**
 * The static cell tests of Tessent's user-defined fault models, in both spellings:
 *
 *     Cell("MUX2") { Fault("D1") { Test { StaticFault {"Z":1;} Conditions {"A":0; "S":0;} } } }
 *     Cell "MUX2" { Fault "D1" { Test { StaticFault "Z"=1; Condition "A"=0, "B"=-, "S"=0; } } }
 */
import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { CellDefect, DefectFile } from '../../faults/defects/defect-file.ts';
import { constant } from '../../netlist/logic.ts';
import type { Format } from '../format.ts';
import { firstStatement } from '../text.ts';
import { Collector } from './collector.ts';

/** Punctuation other than braces means nothing that the order of the words does not say. */
const TOKEN = /\/\/.*|\/\*|"[^"\n]*"?|[^\s{}():;,="]+|[{}\n]/g;

/** The blocks that only group others. */
const GROUPS = ['udfm', 'udfmtype'];

class Tokens {
  /** The token in hand, or nothing at the end. */
  text?: string;
  line = 1;
  private readonly source: string;
  private readonly pattern = new RegExp(TOKEN);

  constructor(source: string) {
    this.source = source;
    this.advance();
  }

  /** In lower case. A quoted name is no keyword. */
  get keyword(): string {
    return this.text?.toLowerCase() ?? '';
  }

  take(): string {
    const { text } = this;
    if (text === undefined) throw this.error('The file ends within a block. Is it complete?');
    if (text.startsWith('"') && (text.length < 2 || !text.endsWith('"')))
      throw this.error('A quote is not closed.');
    this.advance();
    return text.replaceAll('"', '');
  }

  accept(keyword: string): boolean {
    return this.keyword === keyword && this.take() !== undefined;
  }

  /** Reads `{`, then calls `item` until the `}`. */
  block(item: () => void): void {
    if (!this.accept('{')) throw this.error(`A block should open before ${quote(this.text ?? 'the end')}.`);
    while (!this.accept('}')) item();
  }

  skipBlock(): void {
    let depth = 0;
    do {
      depth += Number(this.text === '{') - Number(this.text === '}');
      this.take();
    } while (depth > 0);
  }

  error(detail: string): Error {
    return inputError('syntax', detail, this.line);
  }

  private advance(): void {
    for (;;) {
      this.text = this.pattern.exec(this.source)?.[0];
      if (this.text === '\n') this.line++;
      else if (this.text === '/*') this.skipComment();
      else if (!this.text?.startsWith('//')) return;
    }
  }

  private skipComment(): void {
    const end = this.source.indexOf('*/', this.pattern.lastIndex);
    if (end < 0) throw this.error('A comment is not closed.');
    this.line += this.source.slice(this.pattern.lastIndex, end).split('\n').length - 1;
    this.pattern.lastIndex = end + 2;
  }
}

export const udfm: Format<DefectFile> = {
  name: 'udfm',
  recognises: ({ text }) =>
    /^(?:\/\*|UDFM\s*(?:\{|$)|(?:UdfmType|Cell)\s*\(?\s?")/i.test(firstStatement(text, '//')),
  read({ text }) {
    const collector = new Collector();
    const tokens = new Tokens(text);
    for (let depth = 0; tokens.text !== undefined || depth > 0; ) {
      if (depth > 0 && tokens.accept('}')) depth--;
      else if (GROUPS.includes(tokens.keyword)) {
        while (!tokens.accept('{')) tokens.take();
        depth++;
      } else if (tokens.accept('cell')) readCell(tokens, collector);
      else if (tokens.accept('version')) tokens.take();
      else skipProperties(tokens, 'Cell');
    }
    return collector.finish();
  },
};

function skipProperties(tokens: Tokens, expected: string): void {
  const { line } = tokens;
  const word = tokens.take();
  if (word.toLowerCase() !== 'properties') {
    const detail = /^encrypted/i.test(word)
      ? 'The tests are encrypted. Ask for the model in plain text.'
      : `${quote(word)} stands where ${expected} should. Of UDFM, only the faults and tests of cells are read.`;
    throw inputError('syntax', detail, line);
  }
  tokens.skipBlock();
}

function readCell(tokens: Tokens, collector: Collector): void {
  const cell = tokens.take();
  tokens.block(() => {
    const { line } = tokens;
    if (!tokens.accept('fault')) return skipProperties(tokens, 'Fault');
    const defect = collector.defect(cell, tokens.take(), line);
    tokens.block(() =>
      tokens.keyword === 'test' ? readTest(tokens, defect) : skipProperties(tokens, 'Test'),
    );
  });
}

function readTest(tokens: Tokens, defect: CellDefect): void {
  const { line } = tokens;
  const faulty = new Map<string, string>();
  const conditions = new Map<string, string>();
  let isStatic = true;
  tokens.take();
  tokens.block(() => {
    if (tokens.keyword === 'delayfault') isStatic = false;
    if (tokens.accept('staticfault') || tokens.accept('delayfault')) readValues(tokens, faulty);
    else if (tokens.accept('conditions') || tokens.accept('condition')) readValues(tokens, conditions);
    else skipProperties(tokens, 'StaticFault or Conditions');
  });
  if (faulty.size === 0)
    throw inputError('syntax', 'The test names no faulty output. Add StaticFault.', line);
  if (!isStatic || [...faulty.values(), ...conditions.values()].some((value) => value.length > 1)) {
    defect.dynamic = true;
    return;
  }
  const [inputs, vectors] = [[...conditions.keys()], [[...conditions.values()].join('')]];
  for (const [output, value] of faulty) {
    const logic = constant(value === '1' ? 1 : 0);
    if (value !== '-') defect.exposures.push({ line, output, inputs, vectors, faulty: { logic, names: [] } });
  }
}

/** Pins with their values, in braces or not. A value has a character for each cycle. */
function readValues(tokens: Tokens, values: Map<string, string>): void {
  const readValue = (): void => {
    const { line } = tokens;
    const [pin, value] = [tokens.take(), tokens.take()];
    if (values.has(pin))
      throw inputError('duplicate-pin', `The test gives the pin ${quote(pin)} twice.`, line);
    if (!/^[01x-]+$/i.test(value))
      throw inputError(
        'bad-vector',
        `The pin ${quote(pin)} has the value ${quote(value)}. Use 0, 1 or -.`,
        line,
      );
    values.set(pin, value.replace(/x/gi, '-'));
  };
  if (tokens.text === '{') tokens.block(readValue);
  else while (tokens.text?.startsWith('"')) readValue();
}
