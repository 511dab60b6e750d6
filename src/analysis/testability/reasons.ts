/** Why each fault that a scan test misses is missed. */
import { IntList, shared } from '../../common/arrays.ts';
import { Crew, type Seat } from '../../engine/threads/crew.ts';
import { defineTask } from '../../engine/threads/task.ts';
import { effectsOf, type FaultSet, siteOfCode } from '../../faults/fault-set.ts';
import { sitesOf } from '../../faults/sites.ts';
import { countsAsDetected, STATUS } from '../../faults/status.ts';
import type { Design } from '../../model/design.ts';
import { type Model, regionCount } from '../../model/model.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { BLOCK_PATTERNS, EffectTracer, type Origins, originsOf } from './effects.ts';
import { placesOf } from './places.ts';
import { REASON } from './reason-names.ts';

/** A graded scan test. */
export interface GradedTest {
  design: Design;
  stimulus: Stimulus;
  faults: FaultSet;
  status: Uint8Array;
}

/** The faults that do not count as detected. Jobs store this, so its fields never change meaning. */
export interface Reasons {
  /** Indexes into the fault set, ascending. The other arrays run beside this one. */
  faults: Int32Array;
  /** Indexes into `REASONS`. */
  reason: Uint8Array;
  /** For `blocked`, the site whose effect stays on its net; for `lost`, the furthest net; for `unobserved`, the point. */
  place: Int32Array;
}

const NOT_EXCITED = -2;
/** Threads share out each block of patterns in up to this many runs of regions. */
const SLICES = 16;

/** The reason for each missed fault: the furthest that any pattern takes its effect. */
export function explainFaults({ design, stimulus, faults, status }: GradedTest, crew = new Crew()): Reasons {
  const { netlist, model } = design;
  const { rankOfLine, rankOfNet, netOfRank, observable } = placesOf(design);
  const missed = new IntList();
  for (let fault = 0; fault < status.length; fault++) if (!countsAsDetected(status[fault])) missed.add(fault);
  const indexes = missed.view();
  const reason = new Uint8Array(indexes.length).fill(REASON['not-excited']);
  const place = new Int32Array(indexes.length).fill(-1);
  indexes.forEach((fault, at) => {
    if (status[fault] !== STATUS.untestable) return;
    const effects = effectsOf(faults, fault);
    const isTied = !effects && observable[model.siteLine[siteOfCode(faults.codes[fault])] >> 1];
    // A defect with no effect at all can never be excited.
    if (effects?.length !== 0) reason[at] = isTied ? REASON.tied : REASON['no-output'];
  });

  const origins = originsOf(
    model,
    faults,
    indexes.filter((fault) => status[fault] !== STATUS.untestable),
  );
  const work = { model, stimulus, origins, rankOfLine, next: shared(Int32Array, 1) };
  const seats = origins.fault.length > 0 ? crew.together(furthestRanks, work) : [];
  const { net: netOfSite } = sitesOf(netlist);
  const furthest = new Int32Array(indexes.length).fill(NOT_EXCITED);
  for (let origin = 0, at = 0; origin < origins.fault.length; origin++) {
    while (indexes[at] !== origins.fault[origin]) at++;
    let rank = NOT_EXCITED;
    for (const ranks of seats) rank = Math.max(rank, ranks[origin]);
    const site = origins.site[origin];
    if (rank !== NOT_EXCITED && rank <= rankOfNet[netOfSite[site]]) rank = -1;
    if (rank <= furthest[at]) continue;
    furthest[at] = rank;
    const point = rank - netOfRank.length;
    reason[at] = rank < 0 ? REASON.blocked : point < 0 ? REASON.lost : REASON.unobserved;
    place[at] = rank < 0 ? site : point < 0 ? netOfRank[rank] : point;
  }
  return { faults: indexes, reason, place };
}

interface Work {
  model: Model;
  stimulus: Stimulus;
  origins: Origins;
  rankOfLine: Int32Array;
  /** The first slice that no thread has claimed. */
  next: Int32Array;
}

/** For each origin, the highest rank that its effect reaches in the slices that this thread claims. */
const furthestRanks = defineTask(import.meta.url, 'furthest', (work: Work, seat: Seat): Int32Array => {
  const { model, stimulus, origins, rankOfLine, next } = work;
  const furthest = new Int32Array(origins.fault.length).fill(NOT_EXCITED);
  const tracer = new EffectTracer(model, stimulus, origins, {
    checkpoint: () => seat.checkpoint(),
    wants: (origin, line) => rankOfLine[line] > furthest[origin],
    shows(origin, line) {
      furthest[origin] = rankOfLine[line];
    },
  });
  const blocks = Math.ceil(stimulus.source.count / BLOCK_PATTERNS);
  const slices = Math.ceil(SLICES / Math.max(1, blocks));
  const border = (slice: number): number => Math.floor((slice * regionCount(model)) / slices);
  try {
    for (
      let loaded = -1, claim = Atomics.add(next, 0, 1);
      claim < blocks * slices;
      claim = Atomics.add(next, 0, 1)
    ) {
      const block = Math.floor(claim / slices);
      if (block !== loaded) tracer.load(block);
      loaded = block;
      for (let region = border(claim % slices), end = border((claim % slices) + 1); region < end; region++) {
        tracer.trace(region);
      }
      seat.progress(claim / (blocks * slices));
    }
  } finally {
    tracer.close();
  }
  return furthest;
});
