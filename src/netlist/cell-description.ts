import type { CellOutput, CellType, Storage } from './cell-type.ts';
import { factored, foldConstants } from './factor.ts';
import { parseFormula } from './formula.ts';
import { and, constant, input, type Logic, not, or, state, type Trit, X } from './logic.ts';
import { withPinRoles } from './storage-pins.ts';

/** A cell in the terms of Liberty: every function is a formula over pin and variable names. */
export interface CellDescription {
  inputs: string[];
  outputs: OutputDescription[];
  storage?: StorageDescription[];
  /** The scan inputs, where the library marks them. */
  scanInputs?: string[];
}

export interface OutputDescription {
  name: string;
  function: string;
  /** True while the output floats. */
  threeState?: string;
}

export interface StorageDescription {
  kind: Storage['kind'];
  /** The names of the bit and of its complement. */
  variables: [string, string?];
  next: string;
  clock?: string;
  clear?: string;
  preset?: string;
  /** The two variables while `clear` and `preset` are both true. */
  both?: [Trit, Trit];
}

/** The type that a description gives. Throws an input error whose message is a clause about the cell. */
export function describedType(name: string, description: CellDescription): CellType {
  const { inputs, storage: bits = [], scanInputs } = description;
  const names = new Map(inputs.map((pin, index) => [pin, input(index)]));
  const parse = (formula: string): Logic => factored(parseFormula(formula, (each) => names.get(each)));
  bits.forEach(({ variables: [bit, complement] }, index) => {
    names.set(bit, state(index));
    if (complement) names.set(complement, not(state(index)));
  });

  const storage = bits.map(({ kind, next, both, ...controls }) => {
    const bit = withPinRoles({ kind, next: parse(next) }, inputs, scanInputs);
    for (const control of ['clock', 'clear', 'preset'] as const) {
      const formula = controls[control];
      if (formula) bit[control] = parse(formula);
    }
    if (bit.clear && bit.preset && both && both[0] !== X) bit.both = both[0];
    return bit;
  });

  // Under clear and preset together, most cells drive both of their outputs to the same level.
  bits.forEach(({ variables: [, complement], both }, index) => {
    const { clear, preset } = storage[index];
    if (!complement || !clear || !preset || !both || both[0] + both[1] === 1 || both[0] + both[1] === 2 * X)
      return;
    const conflict = and([clear, preset]);
    const usual = both[1] === 1 ? not(state(index)) : and([not(state(index)), not(conflict)]);
    names.set(complement, foldConstants(or([usual, and([conflict, constant(both[1])])])));
  });

  const outputs = description.outputs.map(({ name: pin, function: formula, threeState }): CellOutput => {
    const logic = parse(formula);
    return threeState ? { name: pin, logic, enable: not(parse(threeState)) } : { name: pin, logic };
  });
  return { name, inputs, outputs, storage };
}
