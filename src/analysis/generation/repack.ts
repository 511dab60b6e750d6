/**
 * Dynamic compaction: from a set of patterns, a set that detects as much and is no longer.
 *
 * Each target is *owned* by the first pattern that detects it, so the last patterns own few and hard ones. Starting
 * there, a pattern is cut down to the columns that its own targets need, and the search fills the free columns with
 * tests for the targets of the patterns next in line. A pattern whose targets have all gone that way is dropped.
 */
import { groupByKey, lowestBit, popcount, sharedInts } from '../../common/arrays.ts';
import type { Crew, Seat } from '../../engine/threads/crew.ts';
import { defineTask } from '../../engine/threads/task.ts';
import { X } from '../../netlist/logic.ts';
import { type BitMatrix, pickPatterns } from '../../patterns/bit-matrix.ts';
import { joinPatterns } from '../compaction/pick.ts';
import type { Circuit, Cube } from './circuit.ts';
import { type Claims, claim, inOrder, offer } from './claims.ts';
import { fillEach } from './fill.ts';
import { relaxerOf } from './relax.ts';
import { NEAR_CONE, searchOf } from './search.ts';
import { rootOfTarget } from './targets.ts';
import type { Workbench } from './workbench.ts';

/** Patterns that are rebuilt at once, each in a *lane* with its own share of the waiting targets. */
interface Round {
  circuit: Circuit;
  patterns: BitMatrix;
  lanes: { pattern: number; own: Int32Array; salt: number }[];
  waiting: Int32Array;
  claims: Claims;
}

/** A target that does not fit a pattern easily is left for a later one. */
const BACKTRACKS = 4;
/** A pattern with more targets of its own than this is seldom found again. */
const AFRESH = { targets: 100, backtracks: 20 };
/** A pattern is full once its failed searches have taken this much work: so much for each node, and this at least. */
const WASTE = { forNode: 2, least: 50_000 };
/** Lanes know nothing of each other's tests, so they are kept to a small share of the set. */
const LANES = { most: 16, share: 1 / 16 };

const buildCubes = defineTask(import.meta.url, 'build', (round: Round, seat: Seat) =>
  claim(round.claims, seat, (lane) => buildCube(round, lane)),
);

/** Keeps every detection of the targets for which `skip` has a 0. */
export function repack(bench: Workbench, patterns: BitMatrix, skip: Uint8Array, crew: Crew): BitMatrix {
  const { circuit } = bench;
  const owner = bench.firstPatterns(patterns, skip);
  const done = Uint8Array.from(owner, (pattern) => Number(pattern < 0));
  const made: BitMatrix[] = [];
  let open = groupByKey(owner, patterns.count).items.reverse();
  for (let count = 0; open.length > 0; open = open.filter((target) => !done[target])) {
    const owners = open.reduce((sum, target, at) => sum + Number(owner[target] !== owner[open[at - 1]]), 0);
    crew.progress(count / (count + owners));
    const width = Math.min(LANES.most, Math.ceil(LANES.share * Math.min(owners, 2 * count + 1)));
    const lanes: Round['lanes'] = [];
    let end = 0;
    while (lanes.length < width) {
      const [start, pattern] = [end, owner[open[end]]];
      while (end < open.length && owner[open[end]] === pattern) end++;
      lanes.push({ pattern, own: open.slice(start, end), salt: bench.nextSeed() });
    }
    const round = { circuit, patterns, lanes, waiting: sharedInts(open.subarray(end)), claims: offer(width) };
    made.push(bestFills(bench, inOrder(crew.together(buildCubes, round, width)), done));
    if (open.subarray(0, end).some((target) => !done[target]))
      throw new Error('A rebuilt pattern lost a fault.');
    count += width;
  }
  return joinPatterns(patterns.columns, made);
}

function buildCube({ circuit, patterns, lanes, waiting }: Round, lane: number): Cube {
  const { pattern, own, salt } = lanes[lane];
  const search = searchOf(circuit);
  if (!searchAfresh(circuit, own, salt))
    search.restart(salt, relaxerOf(circuit).relax(patterns, pattern, own));
  // From here on, no single target may spoil the pattern with an active reset or an idle clock.
  const usual = Int32Array.from(circuit.usual, (value, column) => (value < X ? 2 * column + value : -1));
  search.extend(usual.filter((entry) => entry >= 0));
  let budget = Math.max(WASTE.least, WASTE.forNode * circuit.shape.length);
  for (let at = lane; at < waiting.length && budget > 0; at += lanes.length) {
    if (!search.sight.isOpen(rootOfTarget(circuit, waiting[at]))) continue;
    const before = search.work;
    const finding = search.find(waiting[at], BACKTRACKS, [NEAR_CONE]);
    if (typeof finding === 'string') budget -= search.work - before + 1;
    else search.extend(finding);
  }
  return search.cube();
}

/** A new test for a pattern's own targets leaves other columns free than the last, so each pass has new chances. */
function searchAfresh(circuit: Circuit, own: Int32Array, salt: number): boolean {
  if (own.length > AFRESH.targets) return false;
  const search = searchOf(circuit);
  search.restart(salt);
  return own.every((target) => {
    const finding = search.find(target, AFRESH.backtracks);
    if (typeof finding !== 'string') search.extend(finding);
    return typeof finding !== 'string';
  });
}

/** Fills each cube in the way that detects most of the open targets, rare ones counting more, and marks them done. */
function bestFills(bench: Workbench, cubes: Cube[], done: Uint8Array): BitMatrix {
  const fills = fillEach(bench.circuit, cubes, bench.nextSeed());
  const { faults, words, rows } = bench.grader.table(bench.stimulusOf(fills), done);
  const best = cubes.map((_, word) => {
    const scores = new Float64Array(32);
    for (let row = 0; row < faults.length; row++) {
      const detectors = rows[row * words + word];
      if (detectors === 0 || detectors === -1 || done[faults[row]]) continue;
      const worth = 1 / popcount(detectors);
      for (let left = detectors; left; left &= left - 1) scores[lowestBit(left)] += worth;
    }
    const bit = scores.indexOf(Math.max(...scores));
    for (let row = 0; row < faults.length; row++) done[faults[row]] |= (rows[row * words + word] >>> bit) & 1;
    return 32 * word + bit;
  });
  return pickPatterns(fills, best);
}
