/** Fault simulation of a circuit without scan, on a crew of threads. */
import { shared } from '../../common/arrays.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Design } from '../../model/design.ts';
import { sequentialCircuit } from '../../model/sequential/circuit.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { Outcome } from '../outcome.ts';
import type { SimulateOptions } from '../simulate.ts';
import { TableWriter } from '../table/writer.ts';
import { Crew } from '../threads/crew.ts';
import { goodStates } from './good.ts';
import * as layout from './layout.ts';
import { planBatches } from './plan.ts';
import { ROW_WORDS, type Rows, refuseOtherModels, rowsOf } from './rows.ts';
import { runSequenceSeat } from './seat.ts';
import { sequenceOf } from './sequence.ts';
import type { SequenceOptions } from './windows.ts';

/** Throws whatever `simulateSequence` would refuse. */
export function checkSequence(design: Design, stimulus: Stimulus, faults: FaultSet): void {
  refuseOtherModels(faults);
  sequenceOf(design, stimulus, {});
}

/**
 * The outcome depends on the design, the patterns and the faults alone, never on the threads. Its `work` counts the
 * faults of S(A) as `direct` and those of S(B) as `throughState`.
 */
export function simulateSequence(
  design: Design,
  stimulus: Stimulus,
  faults: FaultSet,
  options: SimulateOptions & SequenceOptions = {},
  crew = new Crew(),
): Outcome {
  const { dropAfter = 0, skip, memoryBytes } = options;
  const started = performance.now();
  const rows = rowsOf(sequentialCircuit(design), faults);
  const sequence = sequenceOf(design, stimulus, options);
  const threads = Math.min(options.threads ?? crew.threads, crew.threads);
  const wanted = skip ? rows.faultRows.items.filter((_, fault) => !skip[fault]) : rows.faultRows.items;
  const plan = planBatches(sequence, rows.count, wanted, { threads, memoryBytes });
  const table = options.table && new TableWriter(rows.faultRows, options.table.path);

  const compiled = performance.now();
  try {
    const { states, mismatches } = goodStates(sequence, () => crew.checkpoint());
    const run = {
      sequence,
      states,
      rows,
      dropAfter,
      plan,
      claimed: shared(Int32Array, 1),
      done: shared(Float64Array, plan.batches.start.length - 1),
      table: table?.target,
    };
    const reports = crew.together(runSequenceSeat, run, plan.seats);
    const { work, ...found } = readRows(rows, dropAfter, skip);
    return {
      ...found,
      table: table?.finish(
        sequence.end,
        reports.flatMap(({ pieces }) => pieces),
      ),
      mismatches,
      work: { ...work, evaluations: reports.reduce((sum, { evaluations }) => sum + evaluations, 0) },
      timing: {
        compileMs: compiled - started,
        simulateMs: performance.now() - compiled,
        threads: plan.seats,
        partition: 'model',
      },
    };
  } finally {
    table?.close();
  }
}

/** From rows back to faults. */
function readRows(
  { words, faultRows }: Rows,
  dropAfter: number,
  skip?: Uint8Array,
): Pick<Outcome, 'firstPattern' | 'detections' | 'possible' | 'work'> {
  const bytes = new Uint8Array(words.buffer);
  const firstPattern = new Int32Array(faultRows.items.length).fill(-1);
  const detections = dropAfter === 1 ? undefined : new Uint32Array(firstPattern.length);
  const possible = new Uint8Array(firstPattern.length);
  const work = { direct: 0, throughState: 0 };
  for (let fault = 0; fault < firstPattern.length; fault++) {
    if (skip?.[fault]) continue;
    const at = faultRows.items[fault] * ROW_WORDS;
    const first = words[at + layout.ROW_FIRST / 4];
    const disturbed = words[at + layout.ROW_DISTURBED / 4];
    firstPattern[fault] = first;
    if (detections)
      detections[fault] = Math.min(words[at + layout.ROW_COUNT / 4], dropAfter || Number.POSITIVE_INFINITY);
    if (first < 0) possible[fault] = bytes[4 * at + layout.ROW_POSSIBLE];
    if (first >= 0 && (disturbed < 0 || first <= disturbed)) work.direct++;
    else if (disturbed >= 0) work.throughState++;
  }
  return { firstPattern, detections, possible, work };
}
