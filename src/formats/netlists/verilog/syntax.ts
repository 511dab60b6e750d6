/** What the parser makes of a Verilog file. */
import { type FaultlineError, inputError } from '../../../common/errors.ts';

/** A bare string is a name. */
export type Expression = string | Literal | Select | Operation;

export interface Literal {
  kind: 'literal';
  /** Of `0`, `1`, `x` and `z`, the highest first. Undefined for a real number or a string. */
  bits?: string;
  signed?: boolean;
  /** The digit that widens it, for `'bx`, `'bz` and `'1`. */
  fill?: string;
}

/** `name[left]`, `name[left:right]`, or with `+:` and `-:` a width in `right`. */
export interface Select {
  kind: 'select';
  name: string;
  left: Expression;
  right?: Expression;
  step?: '+:' | '-:';
}

/** An operator as spelled; also `?:`, `{}` (concatenation) and `{{}}` (a count, then what it repeats). */
export interface Operation {
  kind: 'operation';
  operator: string;
  operands: Expression[];
  height: number;
}

export type Range = [left: Expression, right: Expression];

export type Direction = 'input' | 'output' | 'inout';

export interface Declaration {
  names: string[];
  direction?: Direction;
  /** `wire`, `reg`, `supply0` and so on. */
  netType?: string;
  range?: Range;
  signed?: boolean;
  line: number;
}

/** What instances connect to. Instances that are written alike share one object. */
export interface Shape {
  type: string;
  /** Absent: the connections are positional. */
  pins?: string[];
  count: number;
  /** Whether `type` is a keyword such as `nand`. */
  primitive: boolean;
}

export interface Instance {
  kind: 'instance';
  shape: Shape;
  name?: string;
  range?: Range;
  overrides?: { name?: string; value: Expression }[];
  connections: (Expression | undefined)[];
  line: number;
}

export interface Assignment {
  kind: 'assignment';
  target: Expression;
  value: Expression;
  line: number;
}

export interface Conditional {
  kind: 'conditional';
  condition: Expression;
  ifTrue: Statement;
  ifFalse?: Statement;
}

export type Statement = Assignment | Conditional;

/** An `always` block that is small enough to be a flip-flop or a latch. */
export interface Process {
  edges: { name: string; rising: boolean }[];
  body: Statement;
  line: number;
}

export interface Module {
  name: string;
  line: number;
  /** The port list: the name outside, and the nets inside. */
  ports: { name?: string; nets?: Expression }[];
  parameters: { name: string; value: Expression; range?: Range; local: boolean }[];
  defparams: { instance: string; name: string; value: Expression }[];
  declarations: Declaration[];
  items: (Instance | Assignment)[];
  processes: Process[];
  /** The names of what it instantiates; after a `problem`, of what it may. */
  uses: Set<string>;
  /** Marked as a library cell, by `` `celldefine `` or a specify block. */
  isCell: boolean;
  /** The rows of a user-defined primitive, without blanks. */
  table?: string[];
  /** Why it cannot be read. That matters only if the design uses it. */
  problem?: FaultlineError;
}

export function emptyModule(name: string, line: number): Module {
  const lists = { ports: [], parameters: [], defparams: [], declarations: [], items: [], processes: [] };
  return { name, line, ...lists, uses: new Set(), isCell: false };
}

/** Refuses a construct, such as "an always block", that only RTL has. */
export function rtlError(construct: string, line?: number): FaultlineError {
  return inputError('not-structural', `This is RTL, not a gate-level netlist: it has ${construct}.`, line);
}
