import type { CellDescription, StorageDescription } from '../cell-description.ts';

/** Cells whose pins and function follow from their names. */
export interface Family {
  name: string;
  /** Where the outputs stand among the ports of the family's Verilog modules. */
  outputsFirst?: boolean;
  /** What a cell of this name may be: several, where releases name its pins differently. */
  describe(cell: string): CellDescription[];
}

/** A tap, a filler, a decap or a diode. */
export const NO_LOGIC: CellDescription = { inputs: [], outputs: [] };

/** A cell with these blank-separated inputs, and a formula for each output. */
export function gate(inputs: string, functions: Record<string, string>): CellDescription {
  const outputs = Object.entries(functions).map(([name, formula]) => ({ name, function: formula }));
  return { inputs: inputs.split(' ').filter(Boolean), outputs };
}

/** A cell whose one output floats while `threeState` is true. */
export function driver(inputs: string, output: string, formula: string, threeState: string): CellDescription {
  return { inputs: inputs.split(' '), outputs: [{ name: output, function: formula, threeState }] };
}

/** A cell with one stored bit, which its formulas call `IQ`, and its complement `IQN`. */
export function stored(cell: CellDescription, bit: Omit<StorageDescription, 'variables'>): CellDescription {
  return { ...cell, storage: [{ ...bit, variables: ['IQ', 'IQN'] }] };
}

/** A latch that holds `enable` while the clock is high, and an AND gate. */
export function clockGate(inputs: string, output: string, clock: string, enable: string): CellDescription {
  return stored(gate(inputs, { [output]: `${clock}&IQ` }), {
    kind: 'latch',
    next: enable,
    clock: `!${clock}`,
  });
}

/** Two levels of gates: `inner` joins the literals of each group, and the other operator joins the groups. */
export function twoLevel(groups: string[][], inner: '&' | '|', inverted: boolean): string {
  const formula = groups.map((group) => `(${group.join(inner)})`).join(inner === '&' ? '|' : '&');
  return inverted ? `!(${formula})` : formula;
}

export const select = (by: string, one: string, zero: string): string => `(${by}&(${one})|!${by}&(${zero}))`;

export const majority = (a: string, b: string, c: string): string => `(${a}&${b}|${a}&${c}|${b}&${c})`;

/** `A1`, `A2`, … */
export function numbered(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);
}

/** The formula of AND, NAND, OR, NOR, XOR or XNOR, in either case. */
export function simpleGate(kind: string, literals: string[]): string {
  const operator = /^x/i.test(kind) ? '^' : /and$/i.test(kind) ? '&' : '|';
  return /^x?n/i.test(kind) ? `!(${literals.join(operator)})` : literals.join(operator);
}

/** The entry of a table, as a list of one or none. */
export function entryOf(table: Record<string, CellDescription>, key: string): CellDescription[] {
  return Object.hasOwn(table, key) ? [table[key]] : [];
}
