import type { BitMatrix } from './bit-matrix.ts';

/** The content of a pattern file, as plain data that depends on no netlist. Every matrix has `count` patterns. */
export interface PatternFile {
  count: number;
  /**
   * How the columns meet a netlist.
   * - `rows`: by position, unless the file has names and all of them fit.
   * - `table`: by name; `values` also holds the expected responses, told apart by their names.
   * - `tester`: by name; only the points in `expected` and the chains are observed.
   * - `waveform`: by name; signals that are no ports are left out.
   */
  layout: 'rows' | 'table' | 'tester' | 'waveform';
  /** What is applied in the observed frame. */
  values: Columns;
  /** The inputs of a frame that comes first. */
  launch?: Columns;
  /** X where the tester does not look. */
  expected?: Columns;
  /** The signals that the file pulses. Such a column holds the opposite of `idle` for a pulse. */
  pulsed?: { name: string; idle: 0 | 1 }[];
  /** For a waveform: 1 where a column of `values` went to 0, and to 1, since the pattern before. */
  changedTo?: [BitMatrix, BitMatrix];
  /** `netlist`: the file assumes scan chains and capture mode, and names neither. */
  chains?: FileChain[] | 'netlist';
  /** Absent: the flip-flops have columns of their own. */
  scan?: { loads: ScanData[]; unloads: ScanData[] };
  /** Inputs that are steady while the chains shift. */
  shifting?: { name: string; value: 0 | 1 }[];
  /** The line of the first pattern, for a width that does not fit. */
  line?: number;
  warnings: string[];
}

export interface Columns {
  bits: BitMatrix;
  names?: string[];
}

/** A scan chain as a file describes it. Cells run from scan-in to scan-out. */
export interface FileChain {
  name: string;
  input: string;
  output: string;
  cells?: string[];
  /** For each cell and then the scan-out port, whether it sees the complement of the scan-in port. */
  inverted?: boolean[];
}

/** The bits that pass a scan port in each pattern. The first to be shifted is column 0. */
export interface ScanData {
  port: string;
  bits: BitMatrix;
  line?: number;
}

/** What follows an input's name in the column of its launch value. */
export const LAUNCH_SUFFIX = '/launch';
