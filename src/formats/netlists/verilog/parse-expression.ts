import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { type Expression, type Literal, type Operation, type Range, rtlError } from './syntax.ts';
import type { Tokens } from './tokens.ts';

/** How deeply expressions and statements may nest. */
export const MAX_NESTING = 200;
/** The standard lets a tool refuse wider constants. */
const MAX_LITERAL_BITS = 65_536;

const PRECEDENCE = new Map(
  [
    '||',
    '&&',
    '|',
    '^ ~^ ^~',
    '&',
    '== != === !==',
    '< <= > >=',
    '<< >> <<< >>>',
    '+ -',
    '* / %',
    '**',
  ].flatMap((level, index) => level.split(' ').map((operator) => [operator, index + 1] as const)),
);
const UNARY = new Set(['~', '!', '&', '|', '^', '~&', '~|', '~^', '^~', '+', '-']);
/** A chain of one of these is one node, so that its length is not bounded by `MAX_NESTING`. */
const ASSOCIATIVE = new Set(['&', '|', '^', '&&', '||']);

/** `depth` is how deeply it is nested already. */
export function parseExpression(tokens: Tokens, depth = 0): Expression {
  const condition = parseBinary(tokens, 1, depth);
  if (!tokens.accept('?')) return condition;
  const ifTrue = parseExpression(tokens, depth + 1);
  tokens.expect(':');
  return operation(tokens, '?:', [condition, ifTrue, parseExpression(tokens, depth + 1)]);
}

/** An expression, unless its place in a list is empty. */
export function parseOptional(tokens: Tokens): Expression | undefined {
  return tokens.at(',') || tokens.at(')') ? undefined : parseExpression(tokens);
}

/** `(expression)` or `()`. */
export function parseParenthesised(tokens: Tokens): Expression | undefined {
  tokens.expect('(');
  const expression = parseOptional(tokens);
  tokens.expect(')');
  return expression;
}

/** `[left:right]`, if one follows. */
export function parseRange(tokens: Tokens): Range | undefined {
  if (!tokens.accept('[')) return undefined;
  const left = parseExpression(tokens);
  tokens.expect(':');
  const right = parseExpression(tokens);
  tokens.expect(']');
  return [left, right];
}

/** A name, a select, a number, a concatenation, or an expression in parentheses or after a unary operator. */
export function parseOperand(tokens: Tokens, depth = 0): Expression {
  if (depth > MAX_NESTING) throw tooDeep(tokens);
  if (tokens.atName()) return parseReference(tokens, depth);
  if (tokens.kind === 'number' || tokens.kind === 'based' || tokens.kind === 'string')
    return parseLiteral(tokens);
  if (tokens.accept('{')) return parseConcatenation(tokens, depth + 1);
  if (UNARY.has(tokens.text)) return operation(tokens, tokens.take(), [parseOperand(tokens, depth + 1)]);
  if (!tokens.accept('(')) throw tokens.unexpected('a net or a constant');
  const inner = parseExpression(tokens, depth + 1);
  tokens.expect(')');
  return inner;
}

/** The error for passing `MAX_NESTING`. */
export function tooDeep({ line }: Tokens): Error {
  return inputError(
    'too-deep',
    `This nests more than ${MAX_NESTING} levels deep. Split it with wires.`,
    line,
  );
}

function parseBinary(tokens: Tokens, lowest: number, depth: number): Expression {
  let left = parseOperand(tokens, depth);
  while (tokens.kind === 'symbol' && !tokens.at(')') && !tokens.at(',')) {
    const operator = tokens.text;
    const precedence = PRECEDENCE.get(operator) ?? 0;
    if (precedence < lowest) break;
    const operands = [left];
    do {
      tokens.next();
      operands.push(parseBinary(tokens, precedence + 1, depth + 1));
    } while (tokens.at(operator) && ASSOCIATIVE.has(operator));
    left = operation(tokens, operator, operands);
  }
  return left;
}

function operation(tokens: Tokens, operator: string, operands: Expression[]): Operation {
  let height = 1;
  for (const operand of operands) {
    if (typeof operand !== 'string' && operand.kind === 'operation')
      height = Math.max(height, operand.height + 1);
  }
  if (height > MAX_NESTING) throw tooDeep(tokens);
  return {
    kind: 'operation',
    operator: operator === '^~' ? '~^' : operator,
    operands: operands.slice(),
    height,
  };
}

function parseReference(tokens: Tokens, depth: number): Expression {
  const name = tokens.take();
  if (tokens.at('(')) {
    if (name === '$clog2') return operation(tokens, name, [parseOperand(tokens, depth + 1)]);
    throw rtlError(`a call of ${quote(name)}`, tokens.line);
  }
  if (!tokens.accept('[')) return name;
  // An index counts for several levels, because `height` does not see into it.
  const index = (): Expression => parseExpression(tokens, depth + MAX_NESTING / 4);
  const left = index();
  const step = (['+:', '-:'] as const).find((each) => tokens.accept(each));
  const right = step || tokens.accept(':') ? index() : undefined;
  tokens.expect(']');
  return { kind: 'select', name, left, right, step };
}

function parseConcatenation(tokens: Tokens, depth: number): Expression {
  const parts = tokens.list(() => parseExpression(tokens, depth));
  const repeated = parts.length === 1 && tokens.accept('{') && parseConcatenation(tokens, depth + 1);
  tokens.expect('}');
  return repeated ? operation(tokens, '{{}}', [parts[0], repeated]) : operation(tokens, '{}', parts);
}

function parseLiteral(tokens: Tokens): Literal {
  const { kind, line } = tokens;
  const first = tokens.take();
  if (kind === 'string' || (kind === 'number' && /[.e]/i.test(first))) return { kind: 'literal' };
  const sized = kind === 'number' && tokens.kind === 'based';
  const based = sized ? tokens.take() : kind === 'based' ? first : `'sd${first}`;
  const bits = bitsOf(
    based
      .toLowerCase()
      .replace(/[\s_s]/g, '')
      .replaceAll('?', 'z'),
  );
  const width = sized
    ? Number(first.replaceAll('_', ''))
    : Math.max(32, (bits?.length ?? 0) + Number(kind === 'number'));
  if (!bits || width < 1 || width > MAX_LITERAL_BITS) {
    const detail = `${quote(sized ? first + based : first)} is not a constant of 1 to ${MAX_LITERAL_BITS} bits.`;
    throw inputError('syntax', detail, line);
  }
  tokens.budget.spend(width >> 3, line);
  const fill = based === "'1" || bits[0] > '1' ? bits[0] : '0';
  const literal: Literal = {
    kind: 'literal',
    bits: bits.padStart(width, fill).slice(-width),
    signed: /^'s/i.test(based),
  };
  return sized ? literal : { ...literal, fill };
}

/** The bits of `'h1f` and the like; undefined if a digit does not suit the base. */
function bitsOf(based: string): string | undefined {
  const [base, digits] = [based[1], based.slice(2)];
  if ('01xz'.includes(base)) return base;
  if (digits.length > MAX_LITERAL_BITS) return undefined;
  if (base === 'd') return /^\d+$/.test(digits) ? BigInt(digits).toString(2) : /^[xz]$/.exec(digits)?.[0];
  const width = base === 'b' ? 1 : base === 'o' ? 3 : 4;
  const groups = [...digits].map((digit) =>
    digit > 'f' ? digit.repeat(width) : Number.parseInt(digit, 16).toString(2).padStart(width, '0'),
  );
  return groups.every((group) => group.length === width) ? groups.join('') : undefined;
}
