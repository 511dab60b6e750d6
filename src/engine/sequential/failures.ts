/** The outputs at which faults fail, for dictionaries and diagnosis. */
import { groupByKey, listAt } from '../../common/arrays.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Design } from '../../model/design.ts';
import { sequentialCircuit } from '../../model/sequential/circuit.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { type Course, runBatch } from './batch.ts';
import { Desk } from './desk.ts';
import { goodStates } from './good.ts';
import { ROW_BYTES } from './layout.ts';
import { planBatches } from './plan.ts';
import { rowsOf } from './rows.ts';
import { sequenceOf } from './sequence.ts';
import type { SequenceOptions, Window } from './windows.ts';

export type { Course };

/** Runs the good circuit once, for any number of calls of `sequenceFailures`. The result is cheap to send to a thread. */
export function courseOf(
  design: Design,
  stimulus: Stimulus,
  faults: FaultSet,
  options: SequenceOptions = {},
  checkpoint = (): void => {},
): Course {
  const rows = rowsOf(sequentialCircuit(design), faults);
  const sequence = sequenceOf(design, stimulus, options);
  return { sequence, rows, states: goodStates(sequence, checkpoint).states, dropAfter: 0, reporting: true };
}

/**
 * Simulates the listed faults on the calling thread, and calls `visit` for each output at which the tester would see
 * one. A fault's failures come in order of patterns.
 */
export function sequenceFailures(
  course: Course,
  faults: Int32Array,
  visit: (fault: number, pattern: number, point: number) => void,
  checkpoint = (): void => {},
): void {
  const { sequence, rows } = course;
  const rowOf = faults.map((fault) => rows.faultRows.items[fault]);
  const { batches, capacity } = planBatches(sequence, rows.count, rowOf, {});
  const { start, items } = groupByKey(rowOf, rows.count);
  let batch: Int32Array;
  let first = 0;
  const desk: Desk = new Desk(sequence.records, capacity, sequence.unknown, (address, cycle, output) => {
    const row = batch[((address >>> 0) - desk.places.rows) / ROW_BYTES];
    for (let at = start[row]; at < start[row + 1]; at++) visit(faults[items[at]], first + cycle, output);
  });
  const enterWindow = (window: Window): void => {
    first = window.first;
  };
  try {
    for (let index = 0; index < batches.start.length - 1; index++) {
      batch = listAt(batches, index);
      runBatch(desk, course, batch, { checkpoint, enterWindow });
    }
  } finally {
    desk.close();
  }
}
