/** A defect file as it is read: by names, before it meets a netlist. */
import type { Logic } from '../../netlist/logic.ts';

export interface DefectFile {
  cells: CellTable[];
  bridges: Bridge[];
  conditions: Condition[];
  warnings: string[];
}

interface Listed {
  line: number;
  /** Any measure of likelihood: only its share of the sum counts. */
  probability?: number;
}

/** A Boolean expression whose input `k` is called `names[k]`. */
export interface Expression {
  logic: Logic;
  names: string[];
}

/** The defects of one type of cell. */
export interface CellTable {
  /** The type's name, or the start of it and `*`. */
  cell: string;
  defects: CellDefect[];
  line: number;
}

/** With no exposure, a defect is gate-redundant. */
export interface CellDefect extends Listed {
  name: string;
  exposures: Exposure[];
  /** Some of its tests are not static vectors, so it cannot be graded. */
  dynamic?: boolean;
}

/** One way in which a defect shows at an output of its cell. */
export interface Exposure {
  line: number;
  /** Absent: the cell's only output. */
  output?: string;
  /** The pins that the vectors are over. Absent: all the inputs, in the cell's order. */
  inputs?: string[];
  /** Such as `01-1`. Absent: every vector. */
  vectors?: string[];
  /** What the output is under those vectors, over the input pins. Absent: the complement of its good value. */
  faulty?: Expression;
}

/** In the dominant types, the first net drives the second. */
export const BRIDGE_TYPES = ['wired-and', 'wired-or', 'dominant', 'dominant-and', 'dominant-or'] as const;

export type BridgeType = (typeof BRIDGE_TYPES)[number];

export interface Bridge extends Listed {
  nets: [string, string];
  type: BridgeType;
}

/** A site that takes a value, or flips, while an expression over fault-free nets is true. */
export interface Condition extends Listed {
  site: string;
  value: 0 | 1 | 'flip';
  when: Expression;
  /** Its `type` in results. */
  name: string;
}

/** The defects that a file describes; those of a cell type count once. */
export function countDefects({ cells, bridges, conditions }: DefectFile): number {
  return cells.reduce((sum, { defects }) => sum + defects.length, bridges.length + conditions.length);
}
