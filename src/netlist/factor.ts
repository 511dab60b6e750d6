/**
 * Small forms of a cell's logic. A sum of all prime implicants is X only where the function is really
 * unknown, and factoring it keeps that, so these forms are never more pessimistic than any other.
 */
import { popcount } from '../common/arrays.ts';
import {
  and,
  constant,
  evaluate,
  input,
  type Logic,
  leavesOf,
  not,
  or,
  state,
  type Trit,
  X,
  xor,
} from './logic.ts';

/** The widest function that is tabulated: finding its primes visits 3^n cubes. */
export const MAX_TABLE_INPUTS = 9;

/** A product of the variables in `mask`, each at its level in `levels`. */
interface Cube {
  mask: number;
  levels: number;
}

/** The function of `variables` that is `valueAt(row)` where variable `k` has bit `k` of `row`. */
export function logicOfTable(variables: Logic[], valueAt: (row: number) => Trit): Logic {
  const table = Uint8Array.from({ length: 1 << variables.length }, (_, row) => valueAt(row));
  if (!table.includes(X)) return decompose(table, variables);
  const ones = decompose(
    table.map((value) => Number(value === 1)),
    variables,
  );
  const notZeros = decompose(
    table.map((value) => Number(value !== 0)),
    variables,
  );
  return foldConstants(or([ones, and([constant(X), notZeros])]));
}

/** The same function in factored form, unless it is too wide or that form is far larger. */
export function factored(logic: Logic): Logic {
  const [pins, bits] = (['input', 'state'] as const).map((op) =>
    [...new Set(leavesOf(logic, op))].sort((a, b) => a - b),
  );
  if (pins.length + bits.length > MAX_TABLE_INPUTS) return foldConstants(logic);
  const result = logicOfTable([...pins.map(input), ...bits.map(state)], (row) =>
    evaluate(
      logic,
      (pin) => ((row >> pins.indexOf(pin)) & 1) as Trit,
      (bit) => ((row >> (pins.length + bits.indexOf(bit))) & 1) as Trit,
    ),
  );
  return literalCount(result) > 3 * literalCount(logic) ? foldConstants(logic) : result;
}

/** `logic` without its known constants, and with nested operators of one kind joined. */
export function foldConstants(logic: Logic): Logic {
  if (logic.op === 'not') return complement(foldConstants(logic.of));
  if (!('of' in logic)) return logic;
  const operands = logic.of
    .map(foldConstants)
    .flatMap((operand) => (operand.op === logic.op ? operand.of : operand));
  const count = (value: Trit): number =>
    operands.filter((each) => each.op === 'constant' && each.value === value).length;
  const rest = operands.filter((operand) => operand.op !== 'constant' || operand.value === X);
  if (logic.op === 'and') return count(0) > 0 ? constant(0) : and(rest);
  if (logic.op === 'or') return count(1) > 0 ? constant(1) : or(rest);
  return count(1) % 2 ? complement(xor(rest)) : xor(rest);
}

function complement(logic: Logic): Logic {
  return logic.op === 'constant' ? constant(evaluate(not(logic), () => X)) : not(logic);
}

function literalCount(logic: Logic): number {
  return leavesOf(logic).length + leavesOf(logic, 'state').length;
}

/** Splits into functions of disjoint variables while it can: an OR, an AND, or an XOR with one variable. */
function decompose(table: Uint8Array, variables: Logic[]): Logic {
  if (!table.includes(0) || !table.includes(1)) return constant(table[0] as Trit);
  const covers = [table, table.map((value) => 1 - value)].map((each) => primesOf(each, variables.length));
  if (covers[0].length === 1) return factorCover(covers[0], variables);
  for (const [inverted, cover] of covers.entries()) {
    const groups = disjointGroups(cover);
    if (groups.length === 1) continue;
    const sum = gate(
      'or',
      groups.map((group) => decompose(tableOf(group, table), variables)),
    );
    return inverted ? not(sum) : sum;
  }
  const toggle = variables.findIndex((_, k) => table.every((value, row) => value !== table[row ^ (1 << k)]));
  if (toggle >= 0) {
    const rest = decompose(
      table.map((_, row) => table[row & ~(1 << toggle)] ^ table[0]),
      variables,
    );
    const parity = foldConstants(xor([variables[toggle], rest]));
    return table[0] ? not(parity) : parity;
  }
  const [direct, inverse] = covers.map((cover) => factorCover(cover, variables));
  return JSON.stringify(inverse).length < JSON.stringify(direct).length ? not(inverse) : direct;
}

function tableOf(cover: Cube[], like: Uint8Array): Uint8Array {
  return like.map((_, row) => Number(cover.some(({ mask, levels }) => (row & mask) === levels)));
}

function primesOf(table: Uint8Array, width: number): Cube[] {
  const all = (1 << width) - 1;
  // At `mask << width | levels`: 1 for an implicant, 2 once a larger implicant holds it.
  const marks = new Uint8Array(1 << (2 * width));
  marks.set(table, all << width);
  const primes: Cube[] = [];
  for (let mask = all; mask > 0; mask--) {
    for (let levels = mask, more = true; more; more = levels > 0, levels = (levels - 1) & mask) {
      const cube = (mask << width) | levels;
      for (let bit = 1; marks[cube] && bit <= mask; bit <<= 1) {
        if (!(mask & bit) || !marks[cube ^ bit]) continue;
        marks[cube] = 2;
        marks[((mask ^ bit) << width) | (levels & ~bit)] = 1;
      }
      if (marks[cube] === 1) primes.push({ mask, levels });
    }
  }
  return primes.reverse();
}

function disjointGroups(cover: Cube[]): Cube[][] {
  let supports: number[] = [];
  for (const { mask } of cover) {
    const joined = supports.reduce((union, support) => (support & mask ? union | support : union), mask);
    supports = [...supports.filter((support) => !(support & mask)), joined];
  }
  return supports.map((support) => cover.filter(({ mask }) => mask & support));
}

/** Takes out the commonest literal, again and again: ab + ac + d = a(b + c) + d. */
function factorCover(cover: Cube[], variables: Logic[]): Logic {
  if (cover.length === 0) return constant(0);
  if (cover.some(({ mask }) => popcount(mask) === 0)) return constant(1);
  let best = { bit: 0, literal: constant(1), cubes: [] as Cube[] };
  variables.forEach((variable, k) => {
    for (const level of [1, 0]) {
      const cubes = cover.filter(({ mask, levels }) => (mask >> k) & 1 && ((levels >> k) & 1) === level);
      if (cubes.length > best.cubes.length)
        best = { bit: 1 << k, literal: level ? variable : not(variable), cubes };
    }
  });
  const quotient = best.cubes.map(({ mask, levels }) => ({
    mask: mask ^ best.bit,
    levels: levels & ~best.bit,
  }));
  const remainder = cover.filter((cube) => !best.cubes.includes(cube));
  return gate('or', [
    gate('and', [best.literal, factorCover(quotient, variables)]),
    factorCover(remainder, variables),
  ]);
}

/** An AND or an OR, turned by De Morgan's law when all its operands are inverted. */
function gate(op: 'and' | 'or', operands: Logic[]): Logic {
  const logic = foldConstants({ op, of: operands });
  if (logic.op !== op || !logic.of.every((operand) => operand.op === 'not')) return logic;
  return not(foldConstants({ op: op === 'and' ? 'or' : 'and', of: logic.of.map(not) }));
}
