import type { FaultSet, NotSimulated } from '../../faults/fault-set.ts';
import { type Coverage, totalsOf, weightedCoverage } from './coverage.ts';

/** What a result says of defects, beyond what it says of any faults. */
export interface DefectSummary {
  gateRedundant: number;
  withoutGateRedundant: Coverage & { weightedCoverage?: number };
  notSimulated: { total: number; first: NotSimulated[] };
}

const ENTRIES_LISTED = 100;

export function summariseDefects(faults: FaultSet, status: Uint8Array): DefectSummary {
  const { conditional = [], notSimulated = [] } = faults;
  const isExposable = (_: unknown, index: number): boolean => {
    const fault = conditional[index];
    return !(fault && 'local' in fault && fault.gateRedundant);
  };
  const statuses = status.filter(isExposable);
  const { total, detected, coverage } = totalsOf(statuses);
  const weighted = weightedCoverage({ ...faults, conditional: conditional.filter(isExposable) }, statuses);
  return {
    gateRedundant: status.length - total,
    withoutGateRedundant: {
      total,
      detected,
      coverage,
      ...(weighted !== undefined && { weightedCoverage: weighted }),
    },
    notSimulated: {
      total: notSimulated.reduce((sum, { count }) => sum + count, 0),
      first: notSimulated.slice(0, ENTRIES_LISTED),
    },
  };
}
