/** Cheap ways to shorten the list of faults that must be compared with a log. */
import { groupByKey, type Lists } from '../../common/arrays.ts';
import { readDirectory, type TableData } from '../../engine/table/format.ts';
import { effectsOf, siteOfCode } from '../../faults/fault-set.ts';
import { nodeOf, rootOf } from '../../model/model.ts';
import type { TabledJob } from '../dictionary/dictionary.ts';
import { regionOfSite } from '../dictionary/scan-records.ts';
import type { Simulation } from '../dictionary/simulated.ts';
import type { Evidence } from './evidence.ts';

/** Faults that the simulator knew to be equivalent. The first of each such group stands for it. */
export interface Equivalents {
  leaders: Int32Array;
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
    equivalents = { leaders, groups: groupByKey(leaderOf, leaderOf.length) };
    known.set(outcome, equivalents);
  }
  return equivalents;
}

/** Leaves out the faults from which no path leads to a failing point. */
export function withinReach(job: Simulation, { failures }: Evidence, faults: Int32Array): Int32Array {
  const { model } = job.design;
  if (job.request.mode === 'sequential') return faults;
  const reaches = new Uint8Array(model.nodeCount);
  for (const points of failures.values()) {
    if (points.length === 0) return faults;
    for (const point of points) reaches[model.sinks[point]] = 1;
  }
  for (let edge = model.edgeNode.length - 1; edge >= 0; edge--) {
    reaches[nodeOf(model.fanin.items[edge])] |= reaches[model.edgeNode[edge]];
  }
  const isReached = (site: number): boolean => reaches[rootOf(model, regionOfSite(model, site))] === 1;
  const { codes } = job.faults;
  return faults.filter(
    (fault) =>
      effectsOf(job.faults, fault)?.some(({ site }) => isReached(site)) ??
      isReached(siteOfCode(codes[fault])),
  );
}
