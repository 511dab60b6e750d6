import type { Advice } from '../../analysis/test-points/advice.ts';
import { type FaultName, faultName } from '../../faults/fault-set.ts';
import { defineRows } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import { type AnalysisContext, requireKind } from './analysed-job.ts';
import { faultCells } from './faults.ts';

export interface TestPointRow extends Advice {
  faults: FaultName[];
}

export const TEST_POINT_CSV: Columns<TestPointRow> = {
  columns: ['net', 'action', 'gain', 'detected', 'coverage', 'indexes', 'faults'],
  cells: ({ net, action, gain, detected, coverage, faults }) => [
    net,
    action,
    gain,
    detected,
    coverage,
    ...faultCells(faults),
  ],
};

export const testPointRows = defineRows(
  import.meta.url,
  'test-points',
  ({ job }: AnalysisContext): Rows<TestPointRow> => {
    requireKind(job, 'test-points');
    const { testPoints } = job.result as { testPoints: Advice[] };
    const gains = job.kept<Int32Array[]>('gains');
    return {
      ...TEST_POINT_CSV,
      total: testPoints.length,
      at: (position) => ({
        ...testPoints[position],
        faults: Array.from(gains[position], (index) => faultName(job.design.netlist, job.faults, index)),
      }),
    };
  },
);
