/** Cell types for what a module spells out as behaviour: one bit of an `assign`, or a small `always` block. */
import { type CellType, logicType, type Storage } from '../../../netlist/cell-type.ts';
import { foldConstants } from '../../../netlist/factor.ts';
import {
  and,
  constant,
  evaluate,
  input,
  type Logic,
  mux,
  not,
  or,
  state,
  X,
} from '../../../netlist/logic.ts';
import { type Bit, bitsOf, truthOf } from './expressions.ts';
import type { Scope } from './scope.ts';
import { type Expression, type Process, rtlError, type Statement } from './syntax.ts';

/** A type, and the nets at its input pins. */
interface LogicCell {
  type: CellType;
  nets: number[];
}

/** Turns logic over nets into logic over pins: one for each net, in the order of first use. */
class Pins {
  readonly ofNet = new Map<number, number>();
  /** Tells apart all that has been converted. */
  key = '';
  private readonly scope: Scope;

  constructor(scope: Scope) {
    this.scope = scope;
  }

  folded(logic: Logic): Logic {
    return foldConstants(this.convert(logic));
  }

  convert(logic: Logic): Logic {
    this.scope.spend(4);
    if (logic.op === 'input') {
      const pin = this.ofNet.get(logic.index) ?? this.ofNet.size;
      this.ofNet.set(logic.index, pin);
      this.key += `${pin},`;
      return input(pin);
    }
    this.key += logic.op === 'constant' ? `c${logic.value}` : logic.op[0];
    if (logic.op === 'not') return not(this.convert(logic.of));
    if (!('of' in logic)) return logic.op === 'constant' ? constant(logic.value) : logic;
    const of = logic.of.map((operand) => this.convert(operand));
    this.key += ')';
    return { op: logic.op, of };
  }
}

/** The cell that computes `bit`. Equal logic gets the same object from `types`. */
export function expressionCell(scope: Scope, bit: Bit, types: Map<string, CellType>): LogicCell {
  const pins = new Pins(scope);
  const enable = bit.enable && pins.convert(bit.enable);
  const logic = pins.convert(bit);
  let type = types.get(pins.key);
  if (!type) {
    type = logicType('assign', pins.ofNet.size, foldConstants(logic));
    if (enable) type.outputs[0].enable = foldConstants(enable);
    types.set(pins.key, type);
  }
  return { type, nets: [...pins.ofNet.keys()] };
}

/** The gate, flip-flop or latch of an `always` block that assigns one bit, with the net of that bit last. */
export function processCell(scope: Scope, process: Process): LogicCell {
  scope.line = process.line;
  const targets = new Set(targetsOf(process.body).flatMap((target) => scope.wires(target) ?? []));
  if (targets.size !== 1) throw rtlError('an always block', process.line);
  const pins = new Pins(scope);
  const isGate = process.edges.length === 0 && alwaysAssigns(process.body);
  const storage = isGate ? [] : [storedBit(scope, process, pins)];
  const logic = isGate ? pins.folded(valueAfter(scope, process.body)) : state();
  return {
    type: { ...logicType('always', pins.ofNet.size, logic), storage },
    nets: [...pins.ofNet.keys(), ...targets],
  };
}

function storedBit(scope: Scope, { edges, body: whole, line }: Process, pins: Pins): Storage {
  const bit: Storage = { kind: edges.length > 0 ? 'flip-flop' : 'latch', next: state(), dataPin: 0 };
  // Leading branches that load a constant are the asynchronous controls, in their order of priority.
  const levels: (0 | 1)[] = [];
  let body = whole;
  while (
    body.kind === 'conditional' &&
    body.ifFalse &&
    levels.length !== edges.length - 1 &&
    levels.length < 2
  ) {
    const level = alwaysAssigns(body.ifTrue)
      ? evaluate(new Pins(scope).convert(valueAfter(scope, body.ifTrue)), () => X)
      : X;
    if (level === X) break;
    const control = level === 1 ? 'preset' : 'clear';
    bit[control] = foldConstants(
      or([bit[control] ?? constant(0), pins.folded(truthOf(scope, body.condition))]),
    );
    levels.push(level);
    body = body.ifFalse;
  }
  if (bit.clear && bit.preset) bit.both = levels[0];
  if (bit.kind === 'latch') {
    return { ...bit, clock: pins.folded(loads(scope, body)), next: pins.folded(valueAfter(scope, body)) };
  }
  const clocks = edges.filter(({ name }) => !pins.ofNet.has(scope.wires(name)?.[0] ?? -1));
  if (clocks.length !== 1) throw rtlError('an always block', line);
  const [clock] = bitsOf(scope, clocks[0].name, 1);
  const edge = clocks[0].rising ? clock : not(clock);
  return { ...bit, clock: pins.folded(edge), next: pins.folded(valueAfter(scope, body, state())) };
}

function targetsOf(statement?: Statement): Expression[] {
  if (statement?.kind !== 'conditional') return statement ? [statement.target] : [];
  return [...targetsOf(statement.ifTrue), ...targetsOf(statement.ifFalse)];
}

function alwaysAssigns(statement?: Statement): boolean {
  if (statement?.kind !== 'conditional') return statement !== undefined;
  return alwaysAssigns(statement.ifTrue) && alwaysAssigns(statement.ifFalse);
}

/** The value that a statement assigns. Where it assigns none, that is `held`, or without it anything. */
function valueAfter(scope: Scope, statement: Statement, held?: Logic): Logic {
  if (statement.kind === 'assignment') return bitsOf(scope, statement.value, 1)[0];
  const ifTrue = valueAfter(scope, statement.ifTrue, held);
  const ifFalse = statement.ifFalse ? valueAfter(scope, statement.ifFalse, held) : held;
  return ifFalse ? mux(truthOf(scope, statement.condition), ifTrue, ifFalse) : ifTrue;
}

/** True while a statement reaches an assignment. */
function loads(scope: Scope, statement?: Statement): Logic {
  if (statement?.kind !== 'conditional') return constant(statement ? 1 : 0);
  const condition = truthOf(scope, statement.condition);
  const [ifTrue, ifFalse] = [loads(scope, statement.ifTrue), loads(scope, statement.ifFalse)];
  if (ifTrue.op === 'constant') return or([condition, ifFalse]);
  return or([and([condition, ifTrue]), and([not(condition), ifFalse])]);
}
