import { groupByKey, listAt } from '../../common/arrays.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Design } from '../../model/design.ts';
import { sequentialCircuit } from '../../model/sequential/circuit.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { runBatch } from './batch.ts';
import { Desk } from './desk.ts';
import { goodStates } from './good.ts';
import { ROW_BYTES } from './layout.ts';
import { planBatches } from './plan.ts';
import { rowsOf } from './rows.ts';
import { sequenceOf } from './sequence.ts';
import type { SequenceOptions } from './windows.ts';

/**
 * Simulates a sequence on the calling thread, and calls `visit` for each output at which the tester would see a fault.
 * A fault's failures come in order of patterns.
 */
export function sequenceFailures(
  design: Design,
  stimulus: Stimulus,
  faults: FaultSet,
  { checkpoint = () => {}, ...options }: SequenceOptions & { checkpoint?(): void },
  visit: (fault: number, pattern: number, point: number) => void,
): void {
  const rows = rowsOf(sequentialCircuit(design), faults);
  const sequence = sequenceOf(design, stimulus, options);
  const { batches, capacity } = planBatches(sequence, rows, {});
  const course = {
    sequence,
    rows,
    states: goodStates(sequence, checkpoint).states,
    dropAfter: 0,
    reporting: true,
  };
  const { start, items } = groupByKey(rows.faultRows.items, rows.count);
  let batch: Int32Array;
  let first = 0;
  const desk: Desk = new Desk(sequence.records, capacity, sequence.unknown, (address, cycle, output) => {
    const row = batch[((address >>> 0) - desk.places.rows) / ROW_BYTES];
    for (let at = start[row]; at < start[row + 1]; at++) visit(items[at], first + cycle, output);
  });
  const enterWindow = (window: { first: number }): void => {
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
