/** Finds out which of some faults each candidate test point would detect. */
import { shared } from '../../common/arrays.ts';
import { simulate } from '../../engine/simulate.ts';
import type { Crew, Seat } from '../../engine/threads/crew.ts';
import { defineTask } from '../../engine/threads/task.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { sitesOf } from '../../faults/sites.ts';
import { type Model, regionCount } from '../../model/model.ts';
import { fillColumn } from '../../patterns/bit-matrix.ts';
import { materialise, type PatternSource, storedSource } from '../../patterns/source.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { BLOCK_PATTERNS, EffectTracer, originsOf } from '../testability/effects.ts';
import { drivesNet, placesOf } from '../testability/places.ts';
import { type Bench, type Control, withColumnsAhead, withSwitches } from './instrument.ts';

/** An effect that spreads widely offers more nets than are worth keeping. */
const NETS_FOR_A_FAULT = 256;

/** For each net on which any of the faults shows, those that do. One pass tries every net. */
export function tryObserving(
  { design, stimulus }: Bench,
  faults: FaultSet,
  crew: Crew,
): Map<number, number[]> {
  const { netlist, model } = design;
  const { rankOfLine, rankOfNet, netOfRank } = placesOf(design);
  const origins = originsOf(model, faults, faults.codes.keys());
  const { net: netOfSite } = sitesOf(netlist);
  const netsOfFault = Array.from(faults.codes, () => new Set<number>());
  const netAt = (origin: number, line: number): number | undefined => {
    const site = origins.site[origin];
    if (rankOfLine[line] > rankOfNet[netOfSite[site]]) return netOfRank[rankOfLine[line]];
    return drivesNet(netlist, site) ? netOfSite[site] : undefined;
  };
  const tracer = new EffectTracer(model, stimulus, origins, {
    checkpoint: () => crew.checkpoint(),
    wants(origin, line) {
      const nets = netsOfFault[origins.fault[origin]];
      const net = nets.size < NETS_FOR_A_FAULT ? netAt(origin, line) : undefined;
      return net !== undefined && !nets.has(net);
    },
    shows: (origin, line) => netsOfFault[origins.fault[origin]].add(netAt(origin, line) as number),
  });
  try {
    for (let block = 0; block * BLOCK_PATTERNS < stimulus.source.count; block++) {
      tracer.load(block);
      for (let region = 0; region < regionCount(model); region++) tracer.trace(region);
    }
  } finally {
    tracer.close();
  }
  const faultsOfNet = new Map<number, number[]>();
  netsOfFault.forEach((nets, fault) => {
    for (const net of nets) if (!faultsOfNet.get(net)?.push(fault)) faultsOfNet.set(net, [fault]);
  });
  return faultsOfNet;
}

/** For each control point, the faults that are detected while it alone is on. One compiled model serves for all. */
export function tryControls(
  { design, stimulus }: Bench,
  faults: FaultSet,
  controls: Control[],
  crew: Crew,
): Int32Array[] {
  if (controls.length === 0) return [];
  const trial = {
    model: withSwitches(design, controls),
    stimulus,
    faults,
    switches: controls.length,
    next: shared(Int32Array, 1),
  };
  const found = new Map(crew.together(runTrials, trial).flat());
  return controls.map((_, index) => found.get(index) as Int32Array);
}

interface Trial {
  model: Model;
  stimulus: Stimulus;
  faults: FaultSet;
  switches: number;
  /** The first switch that no thread has claimed. */
  next: Int32Array;
}

const runTrials = defineTask(
  import.meta.url,
  'controls',
  ({ model, stimulus, faults, switches, next }: Trial, seat: Seat) => {
    const widened = (source: PatternSource) => withColumnsAhead(materialise(source), switches, 0);
    const frames = [stimulus.source, stimulus.launch ?? []].flat().map(widened);
    const [source, launch] = frames.map(storedSource);
    const switched = { source, launch, strobes: stimulus.strobes, ignored: stimulus.ignored, warnings: [] };
    const found: [number, Int32Array][] = [];
    for (let index = Atomics.add(next, 0, 1); index < switches; index = Atomics.add(next, 0, 1)) {
      seat.checkpoint();
      for (const frame of frames) fillColumn(frame, index, 1);
      const { firstPattern } = simulate(model, switched, faults, { dropAfter: 1 });
      for (const frame of frames) fillColumn(frame, index, 0);
      found.push([
        index,
        firstPattern.map((first, fault) => (first < 0 ? -1 : fault)).filter((fault) => fault >= 0),
      ]);
    }
    return found;
  },
);
