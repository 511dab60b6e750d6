import type { Expression, Literal } from './syntax.ts';

/** A module's parameters. One that is not a whole number, such as a delay, has no `bits`. */
export type Parameters = Map<string, Literal>;

const INTEGER_BITS = 32;
const MAX_INTEGER_BITS = 256;

const UNARY = new Map<string, (a: number) => number>([
  ['+', (a) => a],
  ['-', (a) => -a],
  ['!', (a) => Number(!a)],
  ['$clog2', (a) => Math.ceil(Math.log2(Math.max(a, 1)))],
]);

const BINARY = new Map<string, (a: number, b: number) => number | boolean>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => Math.trunc(a / b)],
  ['%', (a, b) => a % b],
  ['**', (a, b) => a ** b],
  ['<<', (a, b) => a * 2 ** b],
  ['>>', (a, b) => Math.floor(a / 2 ** b)],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
  ['&&', (a, b) => a !== 0 && b !== 0],
  ['||', (a, b) => a !== 0 || b !== 0],
]);

/** The value of a constant expression; undefined if it reads a net or is no exact whole number. */
export function integerOf(expression: Expression, parameters: Parameters): number | undefined {
  const node = typeof expression === 'string' ? parameters.get(expression) : expression;
  if (!node || node.kind === 'select') return undefined;
  let value = Number.NaN;
  if (node.kind === 'literal') {
    if (node.bits) value = node.bits.length > MAX_INTEGER_BITS ? value : Number(`0b${node.bits}`);
    if (node.signed && node.bits?.[0] === '1') value -= 2 ** node.bits.length;
  } else {
    const operands = node.operands.map((operand) => integerOf(operand, parameters));
    if (!operands.every((operand) => operand !== undefined)) return undefined;
    const binary = BINARY.get(node.operator);
    if (node.operator === '?:') value = operands[0] ? operands[1] : operands[2];
    else if (operands.length === 1) value = UNARY.get(node.operator)?.(operands[0]) ?? value;
    else if (binary) value = operands.reduce((a, b) => Number(binary(a, b)));
  }
  return Number.isSafeInteger(value) ? value : undefined;
}

/** A constant expression as a literal, without `bits` if it has no such value. */
export function literalOf(expression: Expression, parameters: Parameters): Literal {
  const node = typeof expression === 'string' ? parameters.get(expression) : expression;
  if (node?.kind === 'literal') return node;
  const value = integerOf(expression, parameters);
  if (value === undefined) return { kind: 'literal' };
  const width = Math.max(INTEGER_BITS, Math.abs(value).toString(2).length + 1);
  const bits = BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, '0');
  return { kind: 'literal', bits, signed: true };
}
