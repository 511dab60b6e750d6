import { requestError } from '../../common/errors.ts';
import { type FaultModel, type FaultSet, pickFaults } from '../../faults/fault-set.ts';
import { impliedFaults } from '../../faults/implied.ts';
import { FAULT_LISTS, type FaultListName } from '../../faults/lists.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';

export interface FaultChoice {
  faultModel?: FaultModel;
  /** A named list, or a user's own, which is graded as it is. */
  faultList?: FaultListName | FaultSet;
}

/** The faults of a job. With scan chains, a named list loses the faults that the fault model leaves out. */
export function selectFaults(
  { netlist }: Design,
  { chains }: Pick<Stimulus, 'chains'>,
  { faultModel = 'stuck-at', faultList = 'pins' }: FaultChoice = {},
): FaultSet {
  if (typeof faultList !== 'string') return faultList;
  if (faultModel === 'defect')
    throw requestError('no-defects', 'The defect model has no list of its own. Give the defects to grade.');
  const faults = FAULT_LISTS[faultList](netlist, faultModel);
  if (!chains?.length || faultModel !== 'transition') return faults;
  const { excluded } = impliedFaults(netlist, chains, faultModel);
  return pickFaults(
    faults,
    faults.codes.map((_, index) => index).filter((index) => !excluded[faults.codes[index]]),
  );
}
