import { type FaultlineError, inputError } from '../common/errors.ts';
import type { CellType } from './cell-type.ts';

/** The cells of one library file, as plain data. */
export interface Library {
  name: string;
  cells: LibraryCell[];
  /** Cells that are an error only when a netlist uses them. */
  unmodelled: UnmodelledCell[];
  warnings: string[];
  /** The text of Verilog models that build on cells of another file, to be read again beside it. */
  source?: string;
}

export interface LibraryCell {
  type: CellType;
  /** Every port in declaration order, supplies included, for positional connections. */
  ports: string[];
  /** Whether `ports` is known to be in the order of the cell's Verilog module. */
  ordered?: boolean;
  /** The ports that are several pins wide, each with its pins from left to right. */
  buses?: { name: string; pins: string[] }[];
}

export interface UnmodelledCell {
  name: string;
  /** A clause, such as "its pin Q has no function". */
  reason: string;
  /** The ports that it drives, where the library tells. */
  outputs?: string[];
}

/** What the modelling of one cell throws; `reason` is as in `UnmodelledCell`. */
export function unmodelled(reason: string): FaultlineError {
  return inputError('unmodelled-cell', reason);
}

/** Whether a cell has nothing to simulate, as a tap, a filler, a decap or a diode. */
export function hasNoLogic({ outputs, storage }: CellType): boolean {
  return outputs.length === 0 && storage.length === 0;
}

/** The level of a pin that is named like a supply or a well; undefined for any other. */
export function supplyLevel(pin: string): 0 | 1 | undefined {
  if (/^(VDD\w*|VCC\w*|VPWR\w*|VPB|VNW|KAPWR|LOWLVPWR)$/i.test(pin)) return 1;
  return /^(VSS\w*|V?GND|VNB|VPW)$/i.test(pin) ? 0 : undefined;
}
