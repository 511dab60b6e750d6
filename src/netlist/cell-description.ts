import type { CellOutput, CellType, Storage } from './cell-type.ts';
import { factored, foldConstants } from './factor.ts';
import { parseFormula } from './formula.ts';
import { supplyLevel, unmodelled } from './library.ts';
import { and, constant, input, invert, type Logic, not, or, state, type Trit } from './logic.ts';
import { withPinRoles } from './storage-pins.ts';

/** A cell in the terms of Liberty: every function is a formula over pin and variable names. */
export interface CellDescription {
  inputs: string[];
  outputs: OutputDescription[];
  /** Named functions that are no ports. */
  internals?: OutputDescription[];
  storage?: StorageDescription[];
  /** The scan inputs, where the library marks them. */
  scanInputs?: string[];
}

interface OutputDescription {
  name: string;
  function: string;
  /** True while the output floats. */
  threeState?: string;
}

/** Its functions are formulas, or logic over the positions of the inputs. */
export interface StorageDescription {
  kind: Storage['kind'];
  /** The names of the bit and of its complement. */
  variables: [string, string?];
  next: string | Logic;
  clock?: string | Logic;
  clear?: string | Logic;
  preset?: string | Logic;
  /** The two variables while `clear` and `preset` are both true. */
  both?: [Trit, Trit];
}

/** Bounds on functions that read other functions, which could otherwise double with each step. */
const MAX_REFERENCE_DEPTH = 8;
const MAX_REFERENCE_LENGTH = 4000;

/** The type that a description gives. Throws `unmodelled`. */
export function describedType(name: string, description: CellDescription): CellType {
  const { inputs, storage: bits = [], scanInputs } = description;
  if (bits.length > 0 && inputs.length === 0) throw unmodelled('it stores a bit, but has no input');
  const names = new Names(description);
  const storage = bits.map(({ kind, next, both, ...controls }) => {
    const bit = withPinRoles({ kind, next: names.parse(next) }, inputs, scanInputs);
    for (const control of ['clock', 'clear', 'preset'] as const) {
      const formula = controls[control];
      if (formula) bit[control] = names.parse(formula);
    }
    if (bit.clear && bit.preset && (both?.[0] === 0 || both?.[0] === 1)) bit.both = both[0];
    return bit;
  });

  // Under clear and preset together, most cells drive both of their outputs to the same level.
  bits.forEach(({ variables: [, complement], both }, index) => {
    const { clear, preset } = storage[index];
    if (!complement || !clear || !preset || !both || both[1] === invert(both[0])) return;
    const conflict = and([clear, preset]);
    const usual = both[1] === 1 ? not(state(index)) : and([not(state(index)), not(conflict)]);
    names.known.set(complement, foldConstants(or([usual, and([conflict, constant(both[1])])])));
  });

  const outputs = description.outputs.map(({ name: pin, function: formula, threeState }): CellOutput => {
    const logic = names.parse(formula);
    return threeState ? { name: pin, logic, enable: not(names.parse(threeState)) } : { name: pin, logic };
  });
  return { name, inputs, outputs, storage };
}

/** What a formula may read: inputs, stored bits, supplies, and the cell's other functions. */
class Names {
  readonly known: Map<string, Logic>;
  private readonly functions: Map<string, string>;

  constructor({ inputs, outputs, internals = [], storage = [] }: CellDescription) {
    this.known = new Map(inputs.map((pin, index) => [pin, input(index)]));
    this.functions = new Map([...outputs, ...internals].map((each) => [each.name, each.function]));
    storage.forEach(({ variables: [bit, complement] }, index) => {
      this.known.set(bit, state(index));
      if (complement) this.known.set(complement, not(state(index)));
    });
  }

  parse(formula: string | Logic, depth = 0): Logic {
    return typeof formula === 'string'
      ? factored(parseFormula(formula, (name) => this.find(name, depth)))
      : formula;
  }

  private find(name: string, depth: number): Logic | undefined {
    const formula = this.functions.get(name);
    if (formula !== undefined && !this.known.has(name)) {
      const logic = depth < MAX_REFERENCE_DEPTH && this.parse(formula, depth + 1);
      if (!logic || JSON.stringify(logic).length > MAX_REFERENCE_LENGTH) {
        throw unmodelled(`its functions read each other without end, at ${name}`);
      }
      this.known.set(name, logic);
    }
    const supply = supplyLevel(name);
    return this.known.get(name) ?? (supply === undefined ? undefined : constant(supply));
  }
}
