/** The parts of a cell model that are not structure: small `always` blocks, specify blocks and tables. */
import { FaultlineError } from '../../../common/errors.ts';
import { MAX_NESTING, parseExpression, parseOperand, tooDeep } from './parse-expression.ts';
import { type Assignment, type Process, rtlError, type Statement } from './syntax.ts';
import type { Tokens } from './tokens.ts';

/** What follows `always`. Anything but nested `if`s around single assignments is RTL. */
export function parseProcess(tokens: Tokens, line: number): Process {
  return orRtl('an always block', line, () => {
    const edges: Process['edges'] = [];
    if (tokens.accept('@') && !tokens.accept('*')) {
      tokens.expect('(');
      while (!tokens.accept(')')) {
        const word = tokens.take();
        if (word === 'posedge' || word === 'negedge')
          edges.push({ name: tokens.name(), rising: word === 'posedge' });
      }
    }
    return { edges, body: parseStatement(tokens, 0), line };
  });
}

/** Passes over `initial q = 0;`: the state comes from the patterns. */
export function skipInitial(tokens: Tokens, line: number): void {
  orRtl('an initial block', line, () => parseStatement(tokens, 0));
}

/** Passes over timing, but keeps the delayed copies of pins that timing checks drive. */
export function parseSpecify(tokens: Tokens): Assignment[] {
  const copies: Assignment[] = [];
  while (!tokens.accept('endspecify')) {
    const { line } = tokens;
    const check = tokens.take();
    if ((check !== '$setuphold' && check !== '$recrem') || !tokens.accept('(')) continue;
    const signals = tokens.list(() => signalOf(tokens));
    for (const [index, target] of signals.slice(7, 9).entries()) {
      const value = signals[index];
      if (target && value) copies.push({ kind: 'assignment', target, value, line });
    }
  }
  return copies;
}

/** The rows up to `endtable`. */
export function parseTable(tokens: Tokens): string[] {
  let text = '';
  while (!tokens.accept('endtable')) text += tokens.take();
  return text.toLowerCase().split(';').filter(Boolean);
}

/** The first net that an argument of a timing check names. */
function signalOf(tokens: Tokens): Assignment['value'] | undefined {
  let signal: Assignment['value'] | undefined;
  while (!tokens.at(',') && !tokens.at(')')) {
    if (!signal && tokens.atName() && !/^(pos|neg)?edge$/.test(tokens.text)) signal = parseOperand(tokens);
    else if (tokens.accept('(')) tokens.skipGroup();
    else if (tokens.take() === 'edge') while (tokens.take() !== ']');
  }
  return signal;
}

function parseStatement(tokens: Tokens, depth: number): Statement {
  if (depth > MAX_NESTING) throw tooDeep(tokens);
  tokens.skipDelay();
  if (tokens.accept('begin')) {
    if (tokens.accept(':')) tokens.name();
    const statement = parseStatement(tokens, depth + 1);
    tokens.expect('end');
    return statement;
  }
  if (tokens.accept('if')) {
    tokens.expect('(');
    const condition = parseExpression(tokens);
    tokens.expect(')');
    const ifTrue = parseStatement(tokens, depth + 1);
    const ifFalse = tokens.accept('else') ? parseStatement(tokens, depth + 1) : undefined;
    return { kind: 'conditional', condition, ifTrue, ifFalse };
  }
  const { line } = tokens;
  const target = tokens.name();
  if (!tokens.accept('<=')) tokens.expect('=');
  tokens.skipDelay();
  const value = parseExpression(tokens);
  tokens.expect(';');
  return { kind: 'assignment', target, value, line };
}

function orRtl<T>(construct: string, line: number, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof FaultlineError ? rtlError(construct, line) : error;
  }
}
