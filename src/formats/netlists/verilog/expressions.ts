/** Expressions as logic, bit by bit, under Verilog's rules of width. An `input` leaf is a net of the scope. */
import { quote } from '../../../common/wording.ts';
import { and, constant, input, type Logic, not, or, X, xor } from '../../../netlist/logic.ts';
import { literalOf } from './constants.ts';
import type { Scope } from './scope.ts';
import { type Expression, type Operation, rtlError } from './syntax.ts';

/** A bit of a value. With `enable`, it is driven only while that is true. */
export type Bit = Logic & { enable?: Logic };

/** `z`: not driven, and X to whatever reads it. */
export const FLOATING: Bit = constant(X);

const LEVELS: Record<string, Bit> = { 0: constant(0), 1: constant(1), x: constant(X), z: FLOATING };
const GATES = new Map<string, (of: Logic[]) => Logic>([
  ['&', and],
  ['|', or],
  ['^', xor],
  ['~&', (of) => not(and(of))],
  ['~|', (of) => not(or(of))],
  ['~^', (of) => not(xor(of))],
]);

/** An expression whose own width is known, waiting for the width of its context. */
interface Value {
  width: number;
  signed?: boolean;
  /** At least `width` bits, the lowest first. `signed` tells whether the whole context is. */
  bits(width: number, signed?: boolean): Bit[];
}

/** The lowest `width` bits of an expression that is assigned to that many. */
export function bitsOf(scope: Scope, expression: Expression, width: number): Bit[] {
  const value = evaluated(scope, expression);
  return value.bits(Math.max(width, value.width), value.signed).slice(0, width);
}

/** Whether an expression is not zero. */
export function truthOf(scope: Scope, expression: Expression): Logic {
  return or(ownBits(scope, expression));
}

/** The bits of an expression at its own width. */
export function ownBits(scope: Scope, expression: Expression): Bit[] {
  const value = evaluated(scope, expression);
  return value.bits(value.width, value.signed);
}

function evaluated(scope: Scope, expression: Expression): Value {
  if (typeof expression !== 'string' && expression.kind === 'operation')
    return operationValue(scope, expression);
  const nets = scope.wires(expression);
  if (nets)
    return fixed(scope, nets.map(input), typeof expression === 'string' && scope.isSigned(expression));
  if (typeof expression === 'string' || expression.kind === 'literal')
    return constantValue(scope, expression);
  const [high, low] = scope.span(expression, true);
  const bits = ownBits(scope, expression.name);
  if (low < 0 || low > high || high >= bits.length) {
    throw scope.error(
      'bad-select',
      `[${high}:${low}] does not lie within the parameter ${quote(expression.name)}.`,
    );
  }
  return fixed(scope, bits.slice(low, high + 1));
}

function fixed(scope: Scope, own: Bit[], signed = false, fill = LEVELS[0]): Value {
  const bits = (width: number, extendsSign?: boolean): Bit[] => {
    scope.spend(width);
    if (width === own.length) return own;
    return own.concat(new Array(width - own.length).fill(extendsSign ? own.at(-1) : fill));
  };
  return { width: own.length, signed, bits };
}

function constantValue(scope: Scope, expression: Expression): Value {
  const { bits, signed, fill = '0' } = literalOf(expression, scope.parameters);
  if (!bits) {
    const isOperation = typeof expression !== 'string' && expression.kind === 'operation';
    throw rtlError(
      isOperation ? `the operator ${expression.operator}` : 'a value that is not made of bits',
      scope.line,
    );
  }
  scope.spend(bits.length);
  const own = [...bits].reverse().map((digit) => LEVELS[digit]);
  return fixed(scope, own, signed, LEVELS[fill]);
}

function operationValue(scope: Scope, operation: Operation): Value {
  const { operator, operands } = operation;
  const gate = GATES.get(operator);
  const truths = (): Logic[] => operands.map((operand) => truthOf(scope, operand));
  if (gate)
    return operands.length > 1
      ? bitwise(scope, operands, gate)
      : fixed(scope, [gate(ownBits(scope, operands[0]))]);
  switch (operator) {
    case '~':
      return bitwise(scope, operands, ([bit]) => not(bit));
    case '!':
      return fixed(scope, [not(truths()[0])]);
    case '&&':
      return fixed(scope, [and(truths())]);
    case '||':
      return fixed(scope, [or(truths())]);
    case '==':
    case '===':
    case '!=':
    case '!==': {
      const difference = bitwise(scope, operands, xor);
      const differs = or(difference.bits(difference.width, difference.signed));
      return fixed(scope, [operator[0] === '!' ? differs : not(differs)]);
    }
    case '?:': {
      const condition = truthOf(scope, operands[0]);
      return bitwise(scope, operands.slice(1), ([ifTrue, ifFalse]) => choose(condition, ifTrue, ifFalse));
    }
    case '{}':
      return fixed(
        scope,
        operands.toReversed().flatMap((part) => ownBits(scope, part)),
      );
    case '{{}}': {
      const [count, part] = [Math.max(0, scope.integer(operands[0])), ownBits(scope, operands[1])];
      scope.spend(count * part.length);
      return fixed(
        scope,
        Array.from({ length: count * part.length }, (_, bit) => part[bit % part.length]),
      );
    }
    default:
      return arithmetic(scope, operation);
  }
}

/** Arithmetic is read only where it is constant. Its result is exact, and is then cut to its width. */
function arithmetic(scope: Scope, operation: Operation): Value {
  const exact = constantValue(scope, operation);
  const bits = (width: number): Bit[] => exact.bits(Math.max(width, exact.width), true).slice(0, width);
  if (/^[<>]=?$/.test(operation.operator)) return fixed(scope, bits(1));
  const sizing = /^(<<|>>|\*\*)/.test(operation.operator)
    ? operation.operands.slice(0, 1)
    : operation.operands;
  return { ...bitwise(scope, sizing, or), bits };
}

function bitwise(scope: Scope, operands: Expression[], combine: (bits: Bit[]) => Bit): Value {
  const values = operands.map((operand) => evaluated(scope, operand));
  return {
    width: values.reduce((widest, { width }) => Math.max(widest, width), 0),
    signed: values.every(({ signed }) => signed),
    bits(width, signed) {
      scope.spend(width);
      const columns = values.map((value) => value.bits(width, signed));
      return columns[0].map((_, bit) => combine(columns.map((column) => column[bit])));
    },
  };
}

/** A multiplexer, which is a three-state driver where a branch floats. */
function choose(condition: Logic, ifTrue: Bit, ifFalse: Bit): Bit {
  const enableOf = (bit: Bit): Logic => bit.enable ?? constant(bit === FLOATING ? 0 : 1);
  if (ifTrue === FLOATING && ifFalse === FLOATING) return FLOATING;
  if (ifFalse === FLOATING) return { ...ifTrue, enable: and([condition, enableOf(ifTrue)]) };
  if (ifTrue === FLOATING) return { ...ifFalse, enable: and([not(condition), enableOf(ifFalse)]) };
  const logic = select(condition, ifTrue, ifFalse);
  if (!ifTrue.enable && !ifFalse.enable) return logic;
  return { ...logic, enable: select(condition, enableOf(ifTrue), enableOf(ifFalse)) };
}

/** As `mux`, but with only the simpler branch written twice, so that a chain of `?:` does not double with each link. */
function select(condition: Logic, ifTrue: Logic, ifFalse: Logic): Logic {
  const isLeaf = !('of' in (ifTrue.op === 'not' ? ifTrue.of : ifTrue));
  const [when, twice, once] =
    isLeaf || 'of' in ifFalse ? [condition, ifTrue, ifFalse] : [not(condition), ifFalse, ifTrue];
  return or([and([when, twice]), and([once, or([not(when), twice])])]);
}
