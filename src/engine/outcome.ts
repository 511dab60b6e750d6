import type { TableData } from './table/format.ts';

export type Partition = 'model' | 'patterns';

/** What a run over some patterns found, by fault. It is plain data. */
export interface Outcome {
  /** The first pattern that detects each fault; -1 if none does. */
  firstPattern: Int32Array;
  /** How many patterns detect each fault. Where faults are dropped after N detections, at most N. */
  detections?: Uint32Array;
  /** In sequential mode: 1 where an output was known in the good circuit and X in the faulty one. */
  possible?: Uint8Array;
  table?: TableData;
  mismatches: Mismatches;
  timing: Timing;
  /** Sums that a simulator keeps of its own work, such as `evaluations`. */
  work: Record<string, number>;
}

export interface Timing {
  compileMs: number;
  simulateMs: number;
  threads: number;
  partition: Partition;
}

/** How the known expected values of the patterns compare with the good circuit. */
export interface Mismatches {
  compared: number;
  total: number;
  /** The earliest few, by pattern and then by observation point. */
  first: { pattern: number; point: number; expected: '0' | '1'; actual: '0' | '1' | 'X' }[];
}

export const MISMATCHES_LISTED = 20;

export function mergeMismatches(parts: Mismatches[]): Mismatches {
  const first = parts
    .flatMap((part) => part.first)
    .sort((a, b) => a.pattern - b.pattern || a.point - b.point);
  return {
    compared: parts.reduce((sum, part) => sum + part.compared, 0),
    total: parts.reduce((sum, part) => sum + part.total, 0),
    first: first.slice(0, MISMATCHES_LISTED),
  };
}
