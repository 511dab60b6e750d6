/**
 * Picks test points for the faults that a test misses. Candidates are tried singly, on a sample of those faults and
 * the first patterns. The best is then simulated in full, and what it detects is struck off before the next is picked.
 */
import { simulate } from '../../engine/simulate.ts';
import { Crew } from '../../engine/threads/crew.ts';
import { type FaultSet, pickFaults } from '../../faults/fault-set.ts';
import { countsAsDetected, STATUS } from '../../faults/status.ts';
import { materialise, type PatternSource, storedSource } from '../../patterns/source.ts';
import type { GradedTest } from '../testability/reasons.ts';
import { type Bench, type TestPoints, withTestPoints } from './instrument.ts';
import { clockNets, Proposals } from './proposals.ts';
import { tryControls, tryObserving } from './trials.ts';

export interface AdviceOptions {
  maxPoints: number;
  /** The control points that are newly tried before each pick. */
  candidates: number;
  only?: 'control' | 'observe';
  memoryBytes?: number;
}

/** A net to force to `value`; with none, a net to observe. */
interface Point {
  net: number;
  value?: 0 | 1;
}

export interface AdvisedPoint extends Point {
  /** The faults that it detects by itself, and neither the plain test nor an earlier point does. */
  gained: Int32Array;
}

interface Candidate extends Point {
  /** Positions in the sample. */
  detects: Iterable<number>;
}

const SAMPLED_FAULTS = 16_384;
/** A trial has as many patterns as make this many evaluations of a node, within the two bounds below. */
const TRIAL_WORK = 2 ** 26;
const TRIAL_PATTERNS = { least: 1024, most: 16_384 };
const TRIAL_SHARE = 0.1;

/** The points in the order picked. There are fewer than `maxPoints` if no further candidate gains anything. */
export function advise(test: GradedTest, options: AdviceOptions, crew = new Crew()): AdvisedPoint[] {
  const { status, faults } = test;
  const missed = status.map((each) => Number(!countsAsDetected(each) && each !== STATUS.untestable));
  const indexesOfMissed = (): Int32Array =>
    new Int32Array(missed.length).map((_, fault) => fault).filter((fault) => missed[fault]);
  const all = indexesOfMissed();
  if (all.length === 0) return [];
  const length = Math.min(all.length, SAMPLED_FAULTS);
  const sample = Int32Array.from({ length }, (_, at) => all[Math.floor((at * all.length) / length)]);
  const pool = new CandidatePool(test, pickFaults(faults, sample), options, crew.stage(0, TRIAL_SHARE));

  const points: AdvisedPoint[] = [];
  while (points.length < options.maxPoints) {
    const done = TRIAL_SHARE + ((1 - TRIAL_SHARE) * points.length) / options.maxPoints;
    const best = pool.best((at) => missed[sample[at]] === 1, crew.stage(done, done));
    if (!best) break;
    const left = indexesOfMissed();
    const { design, stimulus } = withTestPoints(test, pointsOf(best));
    const settings = { dropAfter: 1, memoryBytes: options.memoryBytes };
    const { firstPattern } = simulate(
      design.model,
      stimulus,
      pickFaults(faults, left),
      settings,
      crew.stage(done, done),
    );
    const gained = left.filter((_, at) => firstPattern[at] >= 0);
    for (const fault of gained) missed[fault] = 0;
    points.push({ net: best.net, value: best.value, gained });
  }
  return points;
}

function pointsOf({ net, value }: Point): TestPoints {
  return value === undefined
    ? { controls: [], observed: [net] }
    : { controls: [{ net, value }], observed: [] };
}

/** The candidates that have been tried. Each was tried alone, so what it detects stays true as others are picked. */
class CandidatePool {
  private readonly bench: Bench;
  private readonly sample: FaultSet;
  private readonly perPick: number;
  private readonly isClock: (net: number) => boolean;
  private readonly proposals?: Proposals;
  private readonly candidates: Candidate[] = [];
  private readonly tried = new Set<number>();

  constructor(
    { design, stimulus }: Bench,
    sample: FaultSet,
    { only, candidates }: AdviceOptions,
    crew: Crew,
  ) {
    const count = Math.min(
      TRIAL_PATTERNS.most,
      Math.max(TRIAL_PATTERNS.least, Math.floor(TRIAL_WORK / design.model.nodeCount)),
    );
    const opening = (source: PatternSource): PatternSource => storedSource(materialise(source, 0, count));
    const { source, launch, strobes, ignored } = stimulus;
    this.bench = {
      design,
      stimulus: {
        source: opening(source),
        launch: launch && opening(launch),
        strobes,
        ignored,
        warnings: [],
      },
    };
    this.sample = sample;
    this.perPick = candidates;
    this.isClock = clockNets(design);
    const status = new Uint8Array(sample.codes.length);
    if (only !== 'observe')
      this.proposals = new Proposals({ ...this.bench, faults: sample, status }, crew.stage(0, 0));
    if (only === 'control') return;
    for (const [net, detects] of tryObserving(this.bench, sample, crew))
      if (!this.isClock(net)) this.candidates.push({ net, detects });
  }

  /** The one that detects most of what is `missed`. An observation point wins a tie, as it needs no further run. */
  best(missed: (at: number) => boolean, crew: Crew): Point | undefined {
    const fresh = (this.proposals?.ranked(missed) ?? [])
      .filter((code) => !this.tried.has(code) && !this.isClock(code >> 1))
      .slice(0, this.perPick);
    const controls = fresh.map((code) => ({ net: code >> 1, value: (code & 1) as 0 | 1 }));
    const left = [...this.sample.codes.keys()].filter(missed);
    tryControls(this.bench, pickFaults(this.sample, left), controls, crew).forEach((found, index) => {
      this.tried.add(fresh[index]);
      this.candidates.push({ ...controls[index], detects: found.map((at) => left[at]) });
    });

    let best: Candidate | undefined;
    let most = 0;
    for (const candidate of this.candidates) {
      let gain = 0;
      for (const at of candidate.detects) if (missed(at)) gain++;
      if (gain > most) [best, most] = [candidate, gain];
    }
    return best;
  }
}
