/** The faults of a request under the `defect` model. */
import { requestError } from '../../common/errors.ts';
import type { DefectFile } from '../../faults/defects/defect-file.ts';
import { bindDefects } from '../../formats/defects/bind.ts';
import type { Design } from '../../model/design.ts';
import type { Inputs } from '../thread/inputs.ts';
import type { ChosenFaults, FaultRequest } from './fault-choice.ts';

/** A job is checked, run and merged with the same files, and the engine knows a fault set again by its identity. */
const lastBound = new WeakMap<Design, { file: DefectFile; chosen: ChosenFaults }>();

export function defectsOf(request: FaultRequest, inputs: Inputs): ChosenFaults {
  const { defects, faultModel = 'defect', faultList = defects } = request;
  if (defects === undefined)
    throw requestError(
      'no-defects',
      'The defect model needs a defect file. Give it as "defects" (--defects).',
    );
  if (faultModel !== 'defect' || faultList !== defects) {
    const detail =
      'A defect file is its own fault list, under the defect model. Leave out "faultModel" and "faultList".';
    throw requestError('conflicting-options', detail);
  }
  checkDefectMode(request);
  const design = inputs.upload('netlist', request.netlist);
  const file = inputs.upload('defects', defects);
  const known = lastBound.get(design);
  if (known?.file === file) return known.chosen;
  const chosen = inputs.about(defects, () => bindDefects(design.netlist, file, defects));
  lastBound.set(design, { file, chosen });
  return chosen;
}

/** A condition is over fault-free values, which nets lose once an error is in the state. */
export function checkDefectMode({ mode }: FaultRequest): void {
  if (mode === 'sequential')
    throw requestError('unsupported', 'Defects are graded on scan patterns only. Use mode "scan".');
}
