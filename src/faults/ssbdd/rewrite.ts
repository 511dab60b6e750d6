import { and, type Logic, not, xor } from '../../netlist/logic.ts';

/** An AND or an OR, perhaps inverted, within a cell. An inverter is an inverted AND of one operand. */
export interface InnerGate {
  op: 'and' | 'or';
  inverted: boolean;
  operands: Operand[];
}

/** A use of one of the expression's inputs, or of an earlier gate. */
export interface Operand {
  from: 'input' | 'gate';
  index: number;
  inverted: boolean;
  /** The value that arrives, before `inverted`. */
  line: Logic;
  /** What must hold for a flip of this use alone to flip the whole expression. */
  sensitised: Conditions;
}

/** Put off, since few are ever asked for. */
type Conditions = () => Logic[];

/**
 * An expression over inputs alone as gates, each after those that it reads, so that the last gives its value.
 * An XOR becomes `a.!b + !a.b`, five gates. A bare input has no gate.
 */
export function rewrite(logic: Logic): InnerGate[] {
  const gates: InnerGate[] = [];
  const add = (gate: InnerGate, line: Logic, sensitised: Conditions): Operand => ({
    from: 'gate',
    index: gates.push(gate) - 1,
    inverted: false,
    line,
    sensitised,
  });
  const inverter = (operand: Operand): Operand =>
    add({ op: 'and', inverted: true, operands: [operand] }, not(operand.line), operand.sensitised);

  const lowerXor = (of: Logic[], sensitised: Conditions): InnerGate => {
    const half = Math.ceil(of.length / 2);
    const [left, right] = [xor(of.slice(0, half)), xor(of.slice(half))];
    const [a, b] = [lower(left, sensitised), lower(right, sensitised)];
    const given = (use: Operand, other: Logic): Operand => ({
      ...use,
      sensitised: () => [...sensitised(), other],
    });
    const terms = [
      [given(a, not(right)), inverter(given(b, left))],
      [inverter(given(a, right)), given(b, not(left))],
    ];
    // A term has one reader, so it never becomes a node, and its line is never asked for.
    const operands = terms.map((term) =>
      add({ op: 'and', inverted: false, operands: term }, left, sensitised),
    );
    return { op: 'or', inverted: false, operands };
  };

  const lower = (part: Logic, sensitised: Conditions): Operand => {
    const inverted = part.op === 'not';
    const core = part.op === 'not' ? part.of : part;
    if (core.op === 'input') return { from: 'input', index: core.index, inverted, line: core, sensitised };
    if (core.op === 'xor') return add({ ...lowerXor(core.of, sensitised), inverted }, part, sensitised);
    if (core.op !== 'and' && core.op !== 'or') throw new Error(`An SSBDD has no place for "${core.op}".`);
    const paths = pastOthers(core.op === 'and' ? core.of : core.of.map(not), sensitised);
    const operands = core.of.map((operand, at) => lower(operand, paths[at]));
    return add({ op: core.op, inverted, operands }, part, sensitised);
  };

  const whole = lower(logic, () => []);
  if (whole.from === 'input' && whole.inverted) inverter({ ...whole, inverted: false });
  return gates;
}

/** For each of `passes`, `outer` and all the others. Halves are shared, so a wide gate costs n log n, not n². */
function pastOthers(passes: Logic[], outer: Conditions): Conditions[] {
  if (passes.length <= 1) return [outer];
  const halves = [passes.slice(0, passes.length >> 1), passes.slice(passes.length >> 1)];
  return halves.flatMap((half, side) => {
    const other = and(halves[1 - side]);
    return pastOthers(half, () => [...outer(), other]);
  });
}
