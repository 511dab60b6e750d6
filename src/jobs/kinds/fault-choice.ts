/** The faults of a request, for every kind that grades some. */
import { selectFaults } from '../../analysis/grading/faults.ts';
import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { FaultModel, FaultSet } from '../../faults/fault-set.ts';
import { FAULT_LISTS, type FaultListName } from '../../faults/lists.ts';
import { bindFaultList } from '../../formats/fault-lists/index.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { Inputs } from '../thread/inputs.ts';
import type { Reference } from '../thread/references.ts';
import { checkDefectMode, defectsOf } from './defect-choice.ts';

export interface FaultRequest {
  netlist: string;
  faultModel?: FaultModel;
  faultList?: string;
  defects?: string;
  mode?: string;
  after?: string;
}

export interface ChosenFaults {
  faults: FaultSet;
  /** With `after`: the status that the earlier job gave each fault. */
  earlier?: Uint8Array;
  warnings: string[];
}

const lastNamed = new WeakMap<Design, FaultSet>();

const isNamed = (list: string): list is FaultListName => Object.hasOwn(FAULT_LISTS, list);

export function faultNeeds({ faultList = 'pins', defects, after }: FaultRequest): Reference[] {
  if (after !== undefined) return [{ kind: 'job', id: after, artifacts: ['grades'] }];
  if (defects !== undefined) return [{ kind: 'defects', id: defects }];
  return isNamed(faultList) ? [] : [{ kind: 'fault-list', id: faultList }];
}

export function faultsOf(
  request: FaultRequest,
  stimulus: Pick<Stimulus, 'chains'>,
  inputs: Inputs,
): ChosenFaults {
  const { faultModel = 'stuck-at', faultList = 'pins', after } = request;
  if (after !== undefined) return faultsAfter(after, request, inputs);
  if (faultModel === 'defect' || request.defects !== undefined) return defectsOf(request, inputs);
  const design = inputs.upload('netlist', request.netlist);
  if (isNamed(faultList))
    return { faults: namedFaults(design, stimulus, faultModel, faultList), warnings: [] };
  const listed = inputs.upload('fault-list', faultList);
  return inputs.about(faultList, () =>
    bindFaultList(design.netlist, listed, { id: faultList, model: faultModel }),
  );
}

/** The engine compiles a fault set once, and knows it again by its identity. */
function namedFaults(
  design: Design,
  stimulus: Pick<Stimulus, 'chains'>,
  faultModel: FaultModel,
  faultList: FaultListName,
): FaultSet {
  const select = (): FaultSet => selectFaults(design, stimulus, { faultModel, faultList });
  if (stimulus.chains?.length) return select();
  const known = lastNamed.get(design);
  const faults = known?.model === faultModel && known.list === faultList ? known : select();
  lastNamed.set(design, faults);
  return faults;
}

function faultsAfter(id: string, request: FaultRequest, inputs: Inputs): ChosenFaults {
  const job = inputs.job(id);
  const { faults, status } = job;
  if (faults.model === 'defect') checkDefectMode(request);
  const theirs = {
    netlist: job.request.netlist,
    faultModel: faults.model,
    faultList: faults.list,
    defects: faults.list,
  };
  for (const [field, value] of Object.entries(theirs)) {
    const ours = request[field as keyof typeof theirs] ?? value;
    if (ours === value) continue;
    const detail = `Job ${id} has the ${field} ${quote(value)}, and not ${quote(ours)}. A job goes on from one with the same faults.`;
    throw inputError('other-faults', detail);
  }
  return { faults, earlier: status, warnings: [] };
}
