import { type BlockCoverage, coverageByHierarchy } from '../../analysis/grading/hierarchy.ts';
import { defineRows } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import { type JobContext, lastValue } from './context.ts';

export interface HierarchyOptions {
  /** The most levels below the top. */
  depth?: number;
  order?: 'tree' | 'worst';
}

export const BLOCK_CSV: Columns<BlockCoverage> = {
  columns: ['instance', 'total', 'detected', 'coverage', 'testCoverage'],
};

/** The lowest coverage first, and of equals the largest. */
export const worstFirst = (a: BlockCoverage, b: BlockCoverage): number =>
  a.coverage - b.coverage || b.total - a.total;

const remembered = lastValue<BlockCoverage[]>();

export const hierarchyRows = defineRows(
  import.meta.url,
  'hierarchy',
  ({ job }: JobContext, { depth = Infinity, order }: HierarchyOptions): Rows<BlockCoverage> => {
    const blocks = remembered(job, `${depth} ${order}`, () => {
      const all = coverageByHierarchy(job.design.netlist, job.faults, job.status);
      const shown = all.filter(({ instance }) => instance.split('/').length <= depth);
      return order === 'worst' ? shown.sort(worstFirst) : shown;
    });
    return { ...BLOCK_CSV, total: blocks.length, at: (position) => blocks[position] };
  },
);
