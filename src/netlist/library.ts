import type { CellType } from './cell-type.ts';

/** The cells of one library file, as plain data. */
export interface Library {
  name: string;
  cells: LibraryCell[];
  warnings: string[];
}

export interface LibraryCell {
  type: CellType;
  /** Every port in declaration order, supplies included, for positional connections. */
  ports: string[];
}
