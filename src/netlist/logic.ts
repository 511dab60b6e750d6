/** A three-valued signal. */
export type Trit = 0 | 1 | typeof X;

/** The unknown value. */
export const X = 2;

/**
 * A Boolean expression, evaluated operator by operator: `a + !a` is X when `a` is.
 * Readers bound its depth, so it may be walked recursively.
 */
export type Logic =
  | { op: 'constant'; value: Trit }
  /** A cell's input pin, by position. In a defect's condition: a net. */
  | { op: 'input'; index: number }
  /** One of the cell's stored bits. */
  | { op: 'state'; index: number }
  | { op: 'not'; of: Logic }
  | { op: 'and' | 'or' | 'xor'; of: Logic[] };

export const constant = (value: Trit): Logic => ({ op: 'constant', value });
export const input = (index: number): Logic => ({ op: 'input', index });
export const state = (index = 0): Logic => ({ op: 'state', index });
export const not = (of: Logic): Logic => (of.op === 'not' ? of.of : { op: 'not', of });
export const and = (of: Logic[]): Logic => combine('and', of);
export const or = (of: Logic[]): Logic => combine('or', of);
export const xor = (of: Logic[]): Logic => combine('xor', of);

/** `select ? one : zero`, known when the two agree even if `select` is X. */
export function mux(select: Logic, one: Logic, zero: Logic): Logic {
  return or([and([select, one]), and([not(select), zero]), and([one, zero])]);
}

function combine(op: 'and' | 'or' | 'xor', of: Logic[]): Logic {
  if (of.length === 0) return constant(op === 'and' ? 1 : 0);
  return of.length === 1 ? of[0] : { op, of };
}

export function invert(value: Trit): Trit {
  return value === X ? X : value === 0 ? 1 : 0;
}

/** The value of `logic`, given those of its inputs and stored bits. */
export function evaluate(
  logic: Logic,
  inputAt: (index: number) => Trit,
  stateAt: (index: number) => Trit = () => X,
): Trit {
  switch (logic.op) {
    case 'constant':
      return logic.value;
    case 'input':
      return inputAt(logic.index);
    case 'state':
      return stateAt(logic.index);
    case 'not':
      return invert(evaluate(logic.of, inputAt, stateAt));
    default: {
      const values = logic.of.map((operand) => evaluate(operand, inputAt, stateAt));
      if (logic.op === 'and' && values.includes(0)) return 0;
      if (logic.op === 'or' && values.includes(1)) return 1;
      if (values.includes(X)) return X;
      if (logic.op === 'xor') return (values.filter((value) => value === 1).length & 1) as Trit;
      return logic.op === 'and' ? 1 : 0;
    }
  }
}

/** The index of every `input` (or `state`) leaf, once for each use. */
export function leavesOf(logic: Logic, op: 'input' | 'state' = 'input', found: number[] = []): number[] {
  if (logic.op === 'not') leavesOf(logic.of, op, found);
  else if ('of' in logic) for (const operand of logic.of) leavesOf(operand, op, found);
  else if (logic.op === op) found.push(logic.index);
  return found;
}

/** `logic` with each `input` and `state` leaf replaced. */
export function substitute(logic: Logic, replace: (leaf: Logic & { index: number }) => Logic): Logic {
  if (logic.op === 'constant') return logic;
  if (logic.op === 'not') return not(substitute(logic.of, replace));
  if ('of' in logic) return { op: logic.op, of: logic.of.map((operand) => substitute(operand, replace)) };
  return replace(logic);
}
