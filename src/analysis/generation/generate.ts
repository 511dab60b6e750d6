/** Stuck-at test generation for scan designs. The result depends on the options alone, never on the threads. */
import { requestError } from '../../common/errors.ts';
import { Crew } from '../../engine/threads/crew.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { impliedFaults } from '../../faults/implied.ts';
import { countsAsDetected, STATUS } from '../../faults/status.ts';
import type { Design } from '../../model/design.ts';
import { type BitMatrix, createMatrix, pickPatterns } from '../../patterns/bit-matrix.ts';
import { Pinout } from '../../patterns/pinout.ts';
import { materialise, storedSource } from '../../patterns/source.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { Grader } from '../compaction/grader.ts';
import { joinPatterns } from '../compaction/pick.ts';
import { steepestOrder } from '../compaction/reorder.ts';
import { smallSubset } from '../compaction/subset.ts';
import { accessOf } from './access.ts';
import type { Constraints } from './circuit.ts';
import { decide, type Effort } from './decide.ts';
import { randomPatterns } from './fill.ts';
import { repack } from './repack.ts';
import { type Generation, gradeGeneration } from './summary.ts';
import { Workbench } from './workbench.ts';

export interface GenerateOptions extends Partial<Effort>, Partial<Pick<Constraints, 'held' | 'ignored'>> {
  /** Patterns to top up. They come first in the new set, unless `onlyNew` leaves them out. */
  given?: Stimulus;
  onlyNew?: boolean;
  /** The statuses that an earlier job gave the faults. What it detected needs no test. */
  earlier?: Uint8Array;
  seed?: number;
  /** The most passes of dynamic compaction. */
  passes?: number;
  memoryBytes?: number;
}

/** Later passes save a few patterns in a hundred, so a large circuit gets fewer: about this many nodes' worth. */
const PASSES = { most: 8, nodes: 60_000 };

export function defaultsFor({ model }: Design): Effort & { seed: number; passes: number } {
  const passes = Math.min(PASSES.most, Math.ceil(PASSES.nodes / model.nodeCount));
  return { seed: 1, randomPatterns: 4096, backtracks: 100, conflicts: 100_000, passes };
}

/** Compaction stops after this many passes in a row that save less than this share of the patterns. */
const STALL = { passes: 3, share: 0.01 };

export async function generate(
  design: Design,
  faults: FaultSet,
  options: GenerateOptions = {},
  crew = new Crew(),
): Promise<Generation> {
  const { given, earlier, onlyNew, memoryBytes, held = new Map(), ignored = [] } = options;
  const { seed, passes, ...effort } = { ...defaultsFor(design), ...options };
  refuseUnfit(faults, given);
  const started = performance.now();
  const { usual, ...access } = accessOf(new Pinout(design.netlist, false), given);
  const grader = new Grader(design.model, faults, crew, memoryBytes);
  const bench = new Workbench(grader, { held, usual, ignored }, seed);

  const found = given && grader.run(given, { dropAfter: 1 }).firstPattern;
  const { implied } = impliedFaults(design.netlist, access.chains ?? [], 'stuck-at');
  const status = new Uint8Array(faults.codes.length);
  const wanted = new Uint8Array(grader.sizes.length);
  grader.classOf.forEach((target, fault) => {
    if (found && found[target] >= 0) status[fault] = STATUS.detected;
    else if (earlier && countsAsDetected(earlier[fault])) status[fault] = earlier[fault];
    else if (implied[faults.codes[fault]]) status[fault] = STATUS.implied;
    else wanted[target] = 1;
  });

  const decisions = await decide(bench, wanted, effort, crew.stage(0, 0.3));
  const skip = decisions.status.map((each) => Number(!each || each === STATUS.redundant));
  let added = compress(bench, decisions.patterns, skip, passes, crew.stage(0.3, 0.95));
  grader.classOf.forEach((target, fault) => {
    // The last simulation says what the new patterns detect.
    if (decisions.status[target] !== STATUS.detected) status[fault] ||= decisions.status[target];
  });
  if (added.count === 0 && (!given || onlyNew)) {
    added = randomPatterns(bench.circuit, 1, seed);
    access.warnings.push('No fault needs a new pattern. A set cannot be empty, so it has a random one.');
  }
  const stimulus = {
    ...(given && !onlyNew ? toppedUp(given, added) : bench.stimulusOf(added)),
    ...access,
    warnings: [...(given?.warnings ?? []), ...access.warnings],
  };
  const counts = {
    given: given?.source.count ?? 0,
    added: added.count,
    uncompacted: decisions.patterns.count,
  };
  const facts = { status, counts, stages: decisions.stages, started, memoryBytes };
  return gradeGeneration(design, stimulus, faults, facts, crew.stage(0.95, 1));
}

/** Throws unless tests can be generated for these faults, and added to these patterns. */
export function refuseUnfit(faults: FaultSet, given?: Stimulus): void {
  if (faults.model !== 'stuck-at')
    throw requestError(
      'unsupported',
      `Tests are generated for stuck-at faults, not for the ${faults.model} model.`,
    );
  if (given?.launch) {
    const detail =
      'These patterns have a launch frame, and generated ones have none. Simulate them, and generate "after" that job.';
    throw requestError('unsupported', detail);
  }
}

/** Dynamic compaction, pass after pass, and then static. The patterns end in the order of the steepest curve. */
function compress(
  bench: Workbench,
  tests: BitMatrix,
  skip: Uint8Array,
  passes: number,
  crew: Crew,
): BitMatrix {
  const { grader } = bench;
  const tidy = (patterns: BitMatrix): BitMatrix => {
    const stimulus = bench.stimulusOf(patterns);
    const subset = smallSubset(grader, stimulus, skip, 1, crew.stage(0, 0));
    return pickPatterns(patterns, steepestOrder(grader, stimulus, subset, skip));
  };
  let patterns = passes > 0 ? tests : tidy(tests);
  for (let pass = 0, stalled = 0; pass < passes && stalled < STALL.passes; pass++) {
    const before = patterns.count;
    const packed = repack(bench, patterns, skip, crew.stage(1 - 2 ** -pass, 1 - 2 ** -(pass + 1)));
    patterns = tidy(packed);
    stalled = before - patterns.count > STALL.share * before ? 0 : stalled + 1;
  }
  return patterns;
}

/** The given patterns as they are, and then the new ones, which are observed everywhere. */
function toppedUp({ source, strobes, expected, ignored }: Stimulus, added: BitMatrix): Stimulus {
  const extend = (matrix: BitMatrix, value: 1 | 2): BitMatrix =>
    joinPatterns(matrix.columns, [matrix, createMatrix(matrix.columns, added.count, value)]);
  return {
    source: storedSource(joinPatterns(source.columns, [materialise(source), added])),
    strobes: strobes && extend(strobes, 1),
    expected: expected && extend(expected, 2),
    ignored,
    warnings: [],
  };
}
