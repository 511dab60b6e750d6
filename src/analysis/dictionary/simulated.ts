import { courseOf } from '../../engine/sequential/failures.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { GradeOptions } from '../grading/options.ts';
import type { RecordSource, Trial } from './origins.ts';
import { ScanRecords } from './scan-records.ts';
import { SequenceRecords } from './sequence-records.ts';

/** What a job simulates. */
export interface Simulation {
  design: Design;
  stimulus: Stimulus;
  faults: FaultSet;
  request: Pick<GradeOptions, 'mode' | 'initialState' | 'segmentLength'>;
}

export function trialOf({ design, stimulus, faults, request }: Simulation, checkpoint: () => void): Trial {
  const { mode, initialState, segmentLength } = request;
  const course =
    mode === 'sequential'
      ? courseOf(design, stimulus, faults, { initialState, segmentLength }, checkpoint)
      : undefined;
  return { model: design.model, stimulus, faults, course };
}

/** Records that are simulated when they are asked for. It holds nothing that needs closing until then. */
export function simulatedRecords(trial: Trial, checkpoint = (): void => {}): RecordSource {
  return trial.course
    ? new SequenceRecords(trial.course, trial.model.sinks.length, checkpoint)
    : new ScanRecords(trial);
}
