/** Shares the rows out into batches, each of which one thread takes through the whole sequence. */
import { groupByKey, type Lists } from '../../common/arrays.ts';
import { limitError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { Design } from '../../model/design.ts';
import { sequentialCircuit } from '../../model/sequential/circuit.ts';
import { MAX_MEMORY_BYTES } from '../memory.ts';
import { layOut } from './desk.ts';
import { stateWords } from './good.ts';
import { LANES } from './layout.ts';
import { recordsOf } from './records.ts';
import { type Sequence, windowCount } from './windows.ts';

export interface Plan {
  /** Each batch's rows, ascending. */
  batches: Lists;
  /** The most rows in a batch. */
  capacity: number;
  seats: number;
}

/** Neighbouring rows share their events, so they stay together; dealing such stripes out in turn evens the load. */
export const STRIPE = 2 * LANES;
/** What the states of a batch may take at worst, unless a single stripe needs more. */
const COMFORTABLE_BYTES = 512 << 20;
/** Rows times cycles that pay for waking one more thread: about a millisecond of work. */
const WORK_FOR_A_THREAD = 200_000;

/** The least memory in which so many cycles can be simulated. */
export function leastSequenceBytes(design: Design, cycles: number): number {
  const records = recordsOf(sequentialCircuit(design).model);
  return layOut(records, STRIPE).bytes + 4 * stateWords(records, Math.ceil(cycles / LANES));
}

/** `rows` lists those to simulate out of `rowCount`, in any order and with repeats. */
export function planBatches(
  sequence: Sequence,
  rowCount: number,
  rows: Int32Array,
  { threads = 1, memoryBytes = Number.POSITIVE_INFINITY }: { threads?: number; memoryBytes?: number },
): Plan {
  const wanted = new Uint8Array(rowCount);
  for (const row of rows) wanted[row] = 1;
  const stripes = Math.max(1, Math.ceil(wanted.reduce((sum, flag) => sum + flag, 0) / STRIPE));
  const worthwhile = Math.ceil((stripes * STRIPE * (sequence.end - sequence.start)) / WORK_FOR_A_THREAD);

  const stateBytes = 4 * stateWords(sequence.records, windowCount(sequence));
  const deskBytes = (stripeCount: number): number => layOut(sequence.records, stripeCount * STRIPE).bytes;
  const limit = Math.min(memoryBytes, MAX_MEMORY_BYTES);
  if (stateBytes + deskBytes(1) > limit) {
    const megabytes = (bytes: number): string => plural(Math.ceil(bytes / 2 ** 20), 'MiB', 'MiB');
    throw limitError(
      'out-of-memory',
      `Simulating this sequence takes ${megabytes(stateBytes + deskBytes(1))}, of which ${megabytes(stateBytes)} grow with its length; the limit is ${megabytes(limit)}.`,
    );
  }
  const seats = Math.max(
    1,
    Math.min(threads, stripes, worthwhile, Math.floor((memoryBytes - stateBytes) / deskBytes(1))),
  );
  const room = Math.min(
    (memoryBytes - stateBytes) / seats,
    deskBytes(1) + COMFORTABLE_BYTES,
    MAX_MEMORY_BYTES,
  );
  let batchCount = seats;
  while (deskBytes(Math.ceil(stripes / batchCount)) > room) batchCount += seats;
  batchCount = Math.min(batchCount, stripes);

  let dealt = 0;
  const batchOf = Int32Array.from(wanted, (flag) => (flag ? Math.floor(dealt++ / STRIPE) % batchCount : -1));
  return {
    batches: groupByKey(batchOf, batchCount),
    capacity: Math.ceil(stripes / batchCount) * STRIPE,
    seats,
  };
}
