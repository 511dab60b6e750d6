import { groupByKey, type Lists } from '../../common/arrays.ts';
import { readDirectory, type TableData } from '../../engine/table/format.ts';
import type { TabledJob } from './dictionary.ts';

/** Faults that the simulator knew to be equivalent. The first of each such group, its *leader*, stands for it. */
interface Equivalents {
  leaders: Int32Array;
  /** For each fault, its leader. */
  leaderOf: Int32Array;
  /** For each fault that is a leader, its group. */
  groups: Lists;
}

const known = new WeakMap<TabledJob['outcome'], Equivalents>();

/** They are the faults that share a stored row of the table. */
export function equivalentsIn({ outcome }: TabledJob): Equivalents {
  let equivalents = known.get(outcome);
  if (!equivalents) {
    const table = outcome.table as TableData;
    const { start, items } = (typeof table === 'string' ? readDirectory(table) : table).faultRows;
    const firstWith = new Int32Array(items.reduce((most, row) => Math.max(most, row + 1), 0)).fill(-1);
    const leaderOf = new Int32Array(start.length - 1).map((_, fault) => {
      if (start[fault + 1] - start[fault] !== 1) return fault;
      const row = items[start[fault]];
      if (firstWith[row] < 0) firstWith[row] = fault;
      return firstWith[row];
    });
    const leaders = leaderOf.filter((leader, fault) => leader === fault);
    equivalents = { leaders, leaderOf, groups: groupByKey(leaderOf, leaderOf.length) };
    known.set(outcome, equivalents);
  }
  return equivalents;
}
