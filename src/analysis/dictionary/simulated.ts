import { requestError } from '../../common/errors.ts';
import type { RecordSource, Trial } from './origins.ts';
import { ScanRecords } from './scan-records.ts';

/** Records that are simulated when they are asked for. It holds nothing that needs closing until then. */
export function simulatedRecords(trial: Trial): RecordSource {
  if (trial.request.mode === 'sequential')
    throw requestError('unsupported', 'Sequential mode is not available.');
  return new ScanRecords(trial);
}
