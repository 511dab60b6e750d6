import { effectsOf, siteOfCode } from '../../faults/fault-set.ts';
import { nodeOf, rootOf } from '../../model/model.ts';
import { regionOfSite } from '../dictionary/scan-records.ts';
import type { Simulation } from '../dictionary/simulated.ts';
import type { Evidence } from './evidence.ts';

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
