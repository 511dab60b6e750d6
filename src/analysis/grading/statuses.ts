import type { Outcome } from '../../engine/outcome.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { impliedFaults } from '../../faults/implied.ts';
import { countsAsDetected, STATUS } from '../../faults/status.ts';
import type { Design } from '../../model/design.ts';
import { untestableFaults } from '../../model/untestable.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { GradeOptions } from './options.ts';

export interface StatusOptions extends GradeOptions {
  /** The statuses that an earlier job gave the same faults. What it detected or proved stays so. */
  earlier?: Uint8Array;
}

/** For each fault, its index in `STATUSES`. */
export function statusesOf(
  { netlist, model }: Design,
  { chains }: Stimulus,
  faults: FaultSet,
  { firstPattern, possible }: Outcome,
  { mode, earlier }: StatusOptions,
): Uint8Array {
  const shifted = chains?.length && faults.model !== 'defect' && mode !== 'sequential';
  const implied = shifted ? impliedFaults(netlist, chains, faults.model).implied : undefined;
  const untestable = untestableFaults(model, faults, mode === 'sequential');
  const status = new Uint8Array(firstPattern.length);
  for (let fault = 0; fault < status.length; fault++) {
    const before = earlier?.[fault] ?? STATUS.undetected;
    if (firstPattern[fault] >= 0) status[fault] = STATUS.detected;
    else if (countsAsDetected(before) || before === STATUS.redundant) status[fault] = before;
    else if (implied?.[faults.codes[fault]]) status[fault] = STATUS.implied;
    else if (possible?.[fault] || before === STATUS.possible) status[fault] = STATUS.possible;
    else if (untestable[fault]) status[fault] = STATUS.untestable;
  }
  return status;
}
