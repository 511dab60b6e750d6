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
import { type Process, rtlError, type Statement } from './syntax.ts';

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

  convert(logic: Logic): Logic {
    this.scope.spend(1);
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

/** The flip-flop or latch of an `always` block, with the net of its output last. */
export function processCell(scope: Scope, process: Process): LogicCell {
  scope.line = process.line;
  const refusal = rtlError('an always block', process.line);
  const targets = new Set<number>();
  const valueAfter = (statement: Statement | undefined, held?: Logic): Logic | undefined => {
    if (!statement) return held;
    if (statement.kind === 'assignment') {
      for (const net of scope.wires(statement.target) ?? []) targets.add(net);
      return bitsOf(scope, statement.value, 1)[0];
    }
    const [ifTrue, ifFalse] = [valueAfter(statement.ifTrue, held), valueAfter(statement.ifFalse, held)];
    return ifTrue && ifFalse
      ? mux(truthOf(scope, statement.condition), ifTrue, ifFalse)
      : (ifTrue ?? ifFalse);
  };

  // Leading branches that load a constant are the asynchronous controls, in their order of priority.
  const controls: { condition: Logic; value: number }[] = [];
  let body: Statement = process.body;
  while (body.kind === 'conditional' && body.ifFalse && controls.length !== process.edges.length - 1) {
    const value = body.ifTrue.kind === 'assignment' ? levelOf(scope, valueAfter(body.ifTrue) as Logic) : X;
    if (value === X) break;
    controls.push({ condition: truthOf(scope, body.condition), value });
    body = body.ifFalse;
  }

  const pins = new Pins(scope);
  const convert = (logic: Logic): Logic => foldConstants(pins.convert(logic));
  const bit: Storage = { kind: process.edges.length > 0 ? 'flip-flop' : 'latch', next: state(), dataPin: 0 };
  for (const { condition, value } of controls) {
    const control = value === 1 ? 'preset' : 'clear';
    bit[control] = foldConstants(or([bit[control] ?? constant(0), convert(condition)]));
  }
  if (bit.clear && bit.preset) bit.both = controls[0].value as 0 | 1;
  const clocks = process.edges.filter(({ name }) => !pins.ofNet.has(scope.wires(name)?.[0] ?? -1));
  if (bit.kind === 'flip-flop') {
    if (clocks.length !== 1) throw refusal;
    const [clock] = bitsOf(scope, clocks[0].name, 1);
    bit.clock = convert(clocks[0].rising ? clock : not(clock));
  } else bit.clock = convert(loads(scope, body));
  bit.next = convert(valueAfter(body, bit.kind === 'latch' ? undefined : state()) as Logic);
  if (targets.size !== 1 || bit.clock.op === 'constant' || controls.length > 2) throw refusal;
  const type = { ...logicType('always', pins.ofNet.size, state()), storage: [bit] };
  return { type, nets: [...pins.ofNet.keys(), ...targets] };
}

function levelOf(scope: Scope, logic: Logic): number {
  return evaluate(new Pins(scope).convert(logic), () => X);
}

/** True while a statement reaches an assignment. */
function loads(scope: Scope, statement?: Statement): Logic {
  if (statement?.kind !== 'conditional') return constant(statement ? 1 : 0);
  const condition = truthOf(scope, statement.condition);
  const [ifTrue, ifFalse] = [loads(scope, statement.ifTrue), loads(scope, statement.ifFalse)];
  if (ifTrue.op === 'constant') return or([condition, ifFalse]);
  return or([and([condition, ifTrue]), and([not(condition), ifFalse])]);
}
