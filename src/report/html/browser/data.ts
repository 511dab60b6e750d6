/** What the page carries for its script. */

/** Each chart's data. A readout is the text for the point under the cursor. */
export interface Charts {
  curve: { patterns: number[]; coverage: number[]; readouts: string[] };
  histogram: Bars;
  'n-detect': Bars;
  table: Picture;
}

export interface Bars {
  labels: string[];
  values: number[];
  readouts: string[];
}

export interface Picture {
  faults: number;
  patterns: number;
  rows: number;
  columns: number;
  /** The patterns of a column. The last may have fewer. */
  span: number;
  /** In base 64, row by row: the share of ones in each cell, out of 255 and rounded up. */
  cells: string;
}

/** The names behind the numbers of a batch. */
export interface Legend {
  statuses: readonly string[];
  reasons: readonly string[];
}

/** Some missed faults, as arrays that run side by side. */
export interface Batch {
  status: number[];
  /** Empty where the job has no reasons. */
  reason: number[];
  /** Joined by tabs: the site and the type; then, with a reason, the net and the cells that stop the effect. */
  names: string[];
}
