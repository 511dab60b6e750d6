import { leastArenaBytes } from '../../engine/arena.ts';
import { leastSequenceBytes } from '../../engine/sequential/plan.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Design } from '../../model/design.ts';
import { modelBytes } from '../../model/model.ts';
import { type GradeOptions, keeps } from './options.ts';

/** A fault's code, row, status, first pattern and count. */
const BYTES_FOR_A_FAULT = 24;

/**
 * The least memory that a job can run in, and a bound on its stored result. The engine takes more memory
 * where `memoryBytes` allows; a table is mostly far smaller, as it keeps no empty or equivalent rows.
 */
export function estimateBytes(
  design: Design,
  faults: FaultSet,
  patterns: number,
  { detail, mode }: GradeOptions = {},
): { memory: number; result: number } {
  const { model } = design;
  const { length } = faults.codes;
  const engine =
    mode === 'sequential' ? leastSequenceBytes(design, patterns) : leastArenaBytes(model, faults);
  const table = keeps(detail, 'table') ? length * Math.ceil(patterns / 512) * 66 : 0;
  return {
    memory: modelBytes(model) + engine + length * BYTES_FOR_A_FAULT,
    result: length * BYTES_FOR_A_FAULT + table,
  };
}
