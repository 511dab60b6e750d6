import type { Partition } from '../../engine/outcome.ts';

/** What a job keeps. Each includes those before it. */
export const DETAILS = ['coverage', 'counts', 'table', 'responses'] as const;

export type Detail = (typeof DETAILS)[number];

export interface GradeOptions {
  mode?: 'scan' | 'sequential';
  detail?: Detail;
  /** Reports the coverage for each n up to this; at `coverage`, a fault is dropped after so many detections. */
  nDetect?: number;
  /** In `sequential`: the flip-flops at the start of a segment. */
  initialState?: 'X' | '0';
  /** In `sequential`: the patterns between resets. */
  segmentLength?: number;
  threads?: number;
  partition?: Partition | 'auto';
  /** What the engine's shared memory may take. */
  memoryBytes?: number;
  /** Where the fault table is written. Without it, the table stays in memory. */
  tablePath?: string;
}

/** Whether a job at `detail` has what `wanted` keeps. */
export function keeps(detail: Detail | undefined, wanted: Detail): boolean {
  return DETAILS.indexOf(detail ?? 'coverage') >= DETAILS.indexOf(wanted);
}

/** The detections after which a fault is dropped; 0 for never. */
export function dropAfter({ detail, nDetect }: GradeOptions): number {
  return keeps(detail, 'counts') ? 0 : (nDetect ?? 1);
}
