/**
 * Static compaction. No whole table is ever held: a fault is dropped once it has a few more detectors than it needs.
 * The faults that never get that many decide the subset, which is then simulated and completed for the others.
 */
import { groupByKey, IntList, type Lists, listAt, lowestBit } from '../../common/arrays.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { smallCover } from './cover.ts';
import type { Grader } from './grader.ts';
import { pickStimulus } from './pick.ts';

/** The most bits of a fault table that are held at once. */
export const TABLE_BITS = 2 ** 29;

/** A fault's list of detectors has up to this many to spare, while all lists fit into so many entries. */
const SPARE = { most: 128, least: 3, entries: 2 ** 23 };
const LINE = 512;
const MOST_ROUNDS = 8;

/**
 * Few of the patterns, ascending, that detect each fault `nDetect` times or else as often as all of them do.
 * Faults for which `skip` has a 1 do not count.
 */
export function smallSubset(
  grader: Grader,
  stimulus: Stimulus,
  skip: Uint8Array,
  nDetect: number,
  crew: Crew,
): Int32Array {
  let kept = shrink(grader, stimulus, skip, nDetect, crew.stage(0, 0.8));
  // Each round sees fuller lists than the last. Turning the order round gives the later patterns their chance.
  for (let round = 1, before = stimulus.source.count; round < MOST_ROUNDS && kept.length < before; round++) {
    const order = round % 2 ? kept.toReversed() : kept;
    before = kept.length;
    kept = shrink(grader, pickStimulus(stimulus, order), skip, nDetect, crew.stage(0.8, 0.8))
      .map((at) => order[at])
      .sort();
  }
  return kept;
}

/** The same where a pattern is launched by the one before it, which is then kept too. */
export function smallSubsetOfPairs(
  grader: Grader,
  stimulus: Stimulus,
  skip: Uint8Array,
  nDetect: number,
  crew: Crew,
): Int32Array {
  const detectors = firstDetectors(grader, stimulus, skip, nDetect + spareFor(skip.length), crew);
  const demand = Int32Array.from(skip, (_, fault) => Math.min(listAt(detectors, fault).length, nDetect));
  return Int32Array.from(
    new Set(Array.from(cover(detectors, demand)).flatMap((pattern) => [pattern - 1, pattern])),
  );
}

function spareFor(faults: number): number {
  return Math.max(SPARE.least, Math.min(SPARE.most, Math.floor(SPARE.entries / faults)));
}

function shrink(
  grader: Grader,
  stimulus: Stimulus,
  skip: Uint8Array,
  nDetect: number,
  crew: Crew,
): Int32Array {
  const spare = spareFor(skip.length);
  const detectors = firstDetectors(grader, stimulus, skip, nDetect + spare, crew);
  const found = Int32Array.from(skip, (_, fault) => detectors.start[fault + 1] - detectors.start[fault]);
  const isCut = (fault: number): boolean => found[fault] === nDetect + spare;
  const demand = found.map((count, fault) => (isCut(fault) ? 0 : Math.min(count, nDetect)));
  for (;;) {
    const chosen = cover(detectors, demand);
    const settled = skip.map((_, fault) => Number(demand[fault] > 0 || !isCut(fault)));
    if (!settled.includes(0)) return chosen;
    const { firstPattern, detections } = grader.run(pickStimulus(stimulus, chosen), {
      dropAfter: nDetect,
      skip: settled,
    });
    const isShort = (fault: number): boolean =>
      !settled[fault] && (detections?.[fault] ?? Number(firstPattern[fault] >= 0)) < nDetect;
    if (!settled.some((_, fault) => isShort(fault))) return chosen;
    for (let fault = 0; fault < demand.length; fault++) if (isShort(fault)) demand[fault] = nDetect;
  }
}

/** For each fault, the first `limit` patterns that detect it. */
function firstDetectors(
  grader: Grader,
  stimulus: Stimulus,
  skip: Uint8Array,
  limit: number,
  crew: Crew,
): Lists {
  const { count } = stimulus.source;
  const full = skip.slice();
  const found = new Int32Array(skip.length);
  const [owners, patterns] = [new IntList(), new IntList()];
  let open = full.length - full.reduce((sum, flag) => sum + flag, 0);
  for (let first = 0, size = 0; first < count && open > 0; first += size) {
    size = Math.max(LINE, Math.min(first, LINE * Math.floor(TABLE_BITS / open / LINE)));
    const { faults, words, rows } = grader.table(stimulus, full, {
      first,
      count: Math.min(size, count - first),
    });
    faults.forEach((fault, row) => {
      for (let word = 0; word < words && found[fault] < limit; word++) {
        for (let left = rows[row * words + word]; left && found[fault] < limit; left &= left - 1) {
          owners.add(fault);
          patterns.add(first + 32 * word + lowestBit(left));
          found[fault]++;
        }
      }
      full[fault] = Number(found[fault] === limit);
      open -= full[fault];
    });
    crew.progress(Math.min(1, (first + size) / count));
  }
  const { start, items } = groupByKey(owners.view(), skip.length);
  return { start, items: items.map((at) => patterns.at(at)) };
}

/** Covers the faults that have a demand, with only their detectors as candidates. */
function cover(detectors: Lists, demand: Int32Array): Int32Array {
  const placeOf = new Map<number, number>();
  const [start, items] = [new IntList(), new IntList()];
  start.add(0);
  for (let fault = 0; fault < demand.length; fault++) {
    if (demand[fault] === 0) continue;
    for (const pattern of listAt(detectors, fault)) {
      if (!placeOf.has(pattern)) placeOf.set(pattern, placeOf.size);
      items.add(placeOf.get(pattern) as number);
    }
    start.add(items.length);
  }
  const candidates = Int32Array.from(placeOf.keys());
  const problem = {
    patterns: candidates.length,
    detectors: { start: start.view(), items: items.view() },
    demand: demand.filter(Boolean),
  };
  return smallCover(problem)
    .map((place) => candidates[place])
    .sort();
}
